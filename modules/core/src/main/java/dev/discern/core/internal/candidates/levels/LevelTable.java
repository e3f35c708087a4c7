package dev.discern.core.internal.candidates.levels;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.candidates.HalfLife;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The class counts of one category's levels, in bounded memory: the rarest levels give way. */
final class LevelTable {
  /**
   * The limit on the table's stored size. It holds 70,000 levels of ten letters that each occur in
   * two classes.
   */
  private static final long MOST_BYTES = 3 << 20;

  private final Map<String, LevelEntry> entries;
  private long bytes;

  LevelTable() {
    entries = new HashMap<>();
  }

  LevelTable(LevelTable other) {
    entries = new HashMap<>(other.entries);
    bytes = other.bytes;
  }

  Map<String, LevelEntry> entries() {
    return Collections.unmodifiableMap(entries);
  }

  void add(String level, String label, double weight, long stamp, @Nullable HalfLife halfLife) {
    put(level, entries.getOrDefault(level, LevelEntry.NONE).plus(label, weight, stamp, halfLife));
    if (bytes > MOST_BYTES) {
      evict(stamp, halfLife);
    }
  }

  void replaceAll(UnaryOperator<LevelEntry> change) {
    List.copyOf(entries.keySet())
        .forEach(level -> put(level, change.apply(requireNonNull(entries.get(level)))));
  }

  void put(String level, LevelEntry entry) {
    LevelEntry old =
        entry.classes().length == 0 ? entries.remove(level) : entries.put(level, entry);
    bytes += size(level, entry) - size(level, old == null ? LevelEntry.NONE : old);
  }

  private static long size(String level, LevelEntry entry) {
    return entry.classes().length == 0 ? 0 : level.length() + 10 + 12L * entry.classes().length;
  }

  /**
   * Evicts the rarest levels, a quarter of the table at a time so that sorting is rare. Of equally
   * rare levels the oldest go first.
   */
  private void evict(long now, @Nullable HalfLife halfLife) {
    record Ranked(String level, double weight, long stamp) {}
    List<Ranked> ranked = new ArrayList<>(entries.size());
    entries.forEach(
        (level, entry) ->
            ranked.add(new Ranked(level, entry.weight(now, halfLife), entry.stamp())));
    ranked.sort(Comparator.comparingDouble(Ranked::weight).thenComparingLong(Ranked::stamp));
    for (int i = 0; bytes > MOST_BYTES * 3 / 4; i++) {
      put(ranked.get(i).level, LevelEntry.NONE);
    }
  }
}
