package dev.discern.core.internal.candidates.trees;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowCodec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * A bounded sample of each class, by priority sampling (Duffield, Lund and Thorup, 2007). A row's
 * priority is its weight over a uniform number made from its hash, and the largest class gives up
 * its lowest priority, so a rare class keeps every row. All weights are held as logarithms.
 *
 * <pre>
 * int feature sets | each: features, as in {@link RowCodec}
 * int classes | each: text label | double threshold | int rows
 *               each: int feature set | row | long key, row number | double weight, priority, floor
 * </pre>
 */
final class PrioritySample {
  /**
   * One row of the sample.
   *
   * @param floor the priority that it had to pass in an earlier sample
   */
  record Entry(Row row, long key, long rowNumber, double weight, double priority, double floor) {
    static Entry of(TrainingRow row, double weight) {
      long key = keyOf(row);
      double uniform = ((double) (key >>> 11) + 1) / (double) (1L << 53);
      return new Entry(row.row(), key, row.rowNumber(), weight, weight - Math.log(uniform), NONE);
    }

    /** The weight of all the rows that it stands for. */
    double represented() {
      return Math.max(weight, floor);
    }

    Entry shifted(double by) {
      return new Entry(row, key, rowNumber, weight + by, priority + by, floor + by);
    }

    private Entry above(double threshold) {
      return threshold <= floor
          ? this
          : new Entry(row, key, rowNumber, weight, priority, threshold);
    }

    private Entry as(Row other, long otherKey) {
      return new Entry(other, otherKey, rowNumber, weight, priority, floor);
    }
  }

  private static final double NONE = Double.NEGATIVE_INFINITY;

  private static final class Stratum {
    final TreeSet<Entry> byPriority =
        new TreeSet<>(Comparator.comparingDouble(Entry::priority).thenComparingLong(Entry::key));
    final Map<Long, Entry> byKey = new HashMap<>();

    /** The highest priority that was given up. */
    double threshold = NONE;

    /** Identical rows take consecutive keys. */
    void add(Entry given) {
      Entry entry = given;
      while (byKey.putIfAbsent(entry.key, entry) != null) {
        entry = entry.as(entry.row, entry.key + 1);
      }
      byPriority.add(entry);
    }

    void remove(Entry entry) {
      byKey.remove(entry.key);
      byPriority.remove(entry);
    }

    List<Entry> entries() {
      List<Entry> entries = new ArrayList<>(byKey.size());
      byPriority.forEach(entry -> entries.add(entry.above(threshold)));
      return entries;
    }
  }

  private final SortedMap<String, Stratum> strata = new TreeMap<>();
  private int size;

  /** Stored samples are searched by this key, so its formula must never change. */
  private static long keyOf(TrainingRow row) {
    return new SplittableRandom(
            row.rowNumber() * 0xBF58476D1CE4E5B9L
                + 31L * Arrays.hashCode(row.row().numbers())
                + Arrays.hashCode(row.row().levels()))
        .nextLong();
  }

  int size() {
    return size;
  }

  int classes() {
    return strata.size();
  }

  /** Returns whether the row was taken. */
  boolean offer(String label, Entry entry, int capacity) {
    Stratum stratum = strata.computeIfAbsent(label, unused -> new Stratum());
    if (entry.priority <= stratum.threshold) {
      if (size >= capacity / 2) {
        return false;
      }
      // Withdrawals or age have emptied the sample, so it takes every row again.
      replaceAll(UnaryOperator.identity());
      return offer(label, entry, capacity);
    }
    stratum.add(entry);
    size++;
    shrink(capacity);
    return entry.priority > stratum.threshold;
  }

  private void shrink(int capacity) {
    for (; size > capacity; size--) {
      Stratum largest =
          Collections.max(strata.values(), Comparator.comparingInt(one -> one.byKey.size()));
      Entry lowest = largest.byPriority.first();
      largest.remove(lowest);
      largest.threshold = Math.max(largest.threshold, lowest.priority);
    }
  }

  void remove(TrainingRow row) {
    Stratum stratum = strata.get(row.label());
    long key = keyOf(row);
    if (stratum != null && stratum.byKey.containsKey(key)) {
      while (stratum.byKey.containsKey(key + 1)) {
        key++;
      }
      stratum.remove(requireNonNull(stratum.byKey.get(key)));
      size--;
    }
  }

  /** Drops the rows that weigh less than the heaviest of their class by more than this. */
  void dropFaded(double by) {
    for (Stratum stratum : strata.values()) {
      double top = stratum.byPriority.stream().mapToDouble(Entry::weight).max().orElse(0);
      for (Entry entry : List.copyOf(stratum.byPriority)) {
        if (entry.weight < top - by) {
          stratum.remove(entry);
          size--;
        }
      }
    }
  }

  /** The rows of each class that has any, each with the threshold that it has passed. */
  SortedMap<String, List<Entry>> entries() {
    SortedMap<String, List<Entry>> entries = new TreeMap<>();
    strata.forEach((label, stratum) -> entries.put(label, stratum.entries()));
    entries.values().removeIf(List::isEmpty);
    return entries;
  }

  /** Changes every entry, and lets all new rows in until the sample is full again. */
  void replaceAll(UnaryOperator<Entry> change) {
    SortedMap<String, List<Entry>> before = entries();
    strata.clear();
    before.forEach(
        (label, entries) -> {
          Stratum stratum = new Stratum();
          entries.forEach(entry -> stratum.add(change.apply(entry)));
          strata.put(label, stratum);
        });
  }

  void renameClass(String from, String to) {
    Stratum old = strata.remove(from);
    if (old != null) {
      old.entries().forEach(strata.computeIfAbsent(to, unused -> new Stratum())::add);
    }
  }

  void keepFeatures(Predicate<Feature.Key> kept) {
    Map<Features, Features> narrowed = new HashMap<>();
    for (Features features : featureSets()) {
      if (!features.all().stream().map(Feature::key).allMatch(kept)) {
        narrowed.put(features, features.keep(kept));
      }
    }
    if (!narrowed.isEmpty()) {
      replaceAll(
          entry -> {
            Features fewer = narrowed.get(entry.row.features());
            return fewer == null ? entry : entry.as(entry.row.keep(fewer), entry.key);
          });
    }
  }

  private List<Features> featureSets() {
    Set<Features> sets = new LinkedHashSet<>();
    strata.values().forEach(one -> one.byPriority.forEach(entry -> sets.add(entry.row.features())));
    return List.copyOf(sets);
  }

  PrioritySample copy() {
    PrioritySample copy = new PrioritySample();
    strata.forEach(
        (label, stratum) -> {
          Stratum twin = new Stratum();
          twin.byPriority.addAll(stratum.byPriority);
          twin.byKey.putAll(stratum.byKey);
          twin.threshold = stratum.threshold;
          copy.strata.put(label, twin);
        });
    copy.size = size;
    return copy;
  }

  void write(ByteWriter out) {
    List<Features> sets = featureSets();
    out.putInt(sets.size());
    sets.forEach(features -> RowCodec.writeFeatures(out, features));
    out.putInt(strata.size());
    strata.forEach(
        (label, stratum) -> {
          out.putText(label).putDouble(stratum.threshold).putInt(stratum.byKey.size());
          for (Entry entry : stratum.byPriority) {
            RowCodec.write(out.putInt(sets.indexOf(entry.row.features())), entry.row)
                .putLong(entry.key)
                .putLong(entry.rowNumber)
                .putDouble(entry.weight)
                .putDouble(entry.priority)
                .putDouble(entry.floor);
          }
        });
  }

  static PrioritySample read(ByteReader in) {
    Features[] sets = new Features[in.getCount(Integer.BYTES)];
    Arrays.setAll(sets, i -> RowCodec.readFeatures(in));
    PrioritySample sample = new PrioritySample();
    for (int classes = in.getCount(Long.BYTES); classes > 0; classes--) {
      Stratum stratum = sample.strata.computeIfAbsent(in.getText(), unused -> new Stratum());
      stratum.threshold = in.getDouble();
      for (int rows = in.getCount(Long.BYTES); rows > 0; rows--, sample.size++) {
        int set = in.getInt();
        if (set < 0 || set >= sets.length) {
          throw in.damaged("a sampled row has unknown features");
        }
        Row row = RowCodec.read(in, sets[set]);
        stratum.add(
            new Entry(
                row, in.getLong(), in.getLong(), in.getDouble(), in.getDouble(), in.getDouble()));
      }
    }
    return sample;
  }
}
