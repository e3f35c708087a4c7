package dev.discern.streams.internal.idlog;

import dev.discern.streams.internal.records.Arrival;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Values by id and {@link Position}, in a state store that takes one write for a block of them. A
 * write to a store and its changelog costs several times as much as scoring a row.
 *
 * <p>Entries are only ever appended, and a later one at the same position replaces the earlier. The
 * log is cut into {@link Generation}s, each with an index of its own, and forgets the oldest as a
 * whole. A search asks each generation's filter, and then reads one page of an index and one block.
 */
public final class IdLog {
  /**
   * How much a log holds where.
   *
   * @param leastEntries of a generation that is closed for its size
   * @param cacheBytes of blocks and pages on the heap
   * @param filterBytes of filters on the heap. A generation without one costs every search a read.
   */
  public record Limits(int leastEntries, long cacheBytes, LongSupplier filterBytes) {}

  /** What was put, and the last amendment since. */
  public record Value(byte[] bytes, byte @Nullable [] amendment) {}

  /** The filter of a larger generation would not fit into a record. */
  private static final int MOST_ENTRIES = 1 << 18;

  /** The open generation is read whole at a restart. */
  private static final long MOST_BYTES = 64 << 20;

  /** A generation takes this share of the log's entries, or of its lifetime if that comes first. */
  private static final int GENERATIONS = 16;

  /** While nothing may be dropped, no more than this many generations are closed for their age. */
  private static final int MOST_SMALL_GENERATIONS = 4 * GENERATIONS;

  private static final long LEAST_LIFETIME_MS = 1000;

  /** Keeps a call of {@link #maintain} to a few milliseconds. */
  private static final int FILTERS_AT_ONCE = 16;

  private final LogRecords records;
  private final Limits limits;
  private final Runnable requestSave;

  /** Oldest first. */
  private final List<ClosedGeneration> closed = new ArrayList<>();

  private OpenGeneration open;
  private long closedEntries;

  /** As of the last maintenance. */
  private long nowMs;

  /**
   * @param requestSave called when {@link #save} has to run before the next commit
   */
  public IdLog(
      KeyValueStore<byte[], byte[]> store, Limits limits, Runnable requestSave, long nowMs) {
    this.limits = limits;
    this.requestSave = requestSave;
    this.nowMs = nowMs;
    records = new LogRecords(store, limits.cacheBytes);
    long next = records.nextGeneration();
    boolean lastIsOpen = false;
    for (long number = records.firstGeneration(); number < next; number++) {
      ClosedGeneration one = ClosedGeneration.restore(records, number);
      lastIsOpen = one == null;
      if (one != null) {
        add(one);
      }
    }
    open = OpenGeneration.restore(records, lastIsOpen ? next - 1 : next, nowMs);
    balanceFilters();
  }

  /**
   * @param readAtMs for {@link #maintain} to decide how long the entry is kept
   */
  public void put(byte[] id, Position position, byte[] value, long readAtMs) {
    append(new Entry(id, position, Entry.Kind.VALUE, value), readAtMs);
  }

  /** Amends a stored value without writing it again. The amendment lasts as long as the value. */
  public void amend(byte[] id, Position position, byte[] amendment) {
    append(new Entry(id, position, Entry.Kind.AMENDMENT, amendment), 0);
  }

  public void remove(byte[] id, Position position) {
    append(new Entry(id, position, Entry.Kind.REMOVAL, new byte[0]), 0);
  }

  private void append(Entry entry, long readAtMs) {
    open.append(entry, readAtMs, nowMs);

    long mostEntries =
        Math.min(MOST_ENTRIES, Math.max(limits.leastEntries, closedEntries / GENERATIONS));
    if (open.size() >= mostEntries || open.bytes() >= MOST_BYTES) {
      closeGeneration();
    }
    requestSave.run();
  }

  /** Stores what has been appended. */
  public void save() {
    open.save();
  }

  public @Nullable Value get(byte[] id, Position position) {
    return get(Id.of(id), position);
  }

  private @Nullable Value get(Id id, Position position) {
    Entry last = nearest(id, position, true, true);
    return last != null && last.position().equals(position) ? value(id, last) : null;
  }

  /** The id's last value up to the position. */
  public @Nullable Value floor(byte[] id, Position bound) {
    Id hashed = Id.of(id);
    for (Entry last = nearest(hashed, bound, true, true);
        last != null;
        last = nearest(hashed, last.position().previous(), true, true)) {
      Value value = value(hashed, last);
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  /** The id's first value from the position on. */
  public @Nullable Value ceiling(byte[] id, Position bound) {
    Id hashed = Id.of(id);
    for (Entry found = nearest(hashed, bound, false, true);
        found != null;
        found = nearest(hashed, found.position().next(), false, true)) {
      // A later entry at the same position may have replaced the one that was found.
      Value value = get(hashed, found.position());
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  /** What stands at the position of the entry, which is the last one there. */
  private @Nullable Value value(Id id, Entry last) {
    boolean amended = last.kind() == Entry.Kind.AMENDMENT;
    Entry base = amended ? nearest(id, last.position(), true, false) : last;
    return base != null
            && base.kind() == Entry.Kind.VALUE
            && base.position().equals(last.position())
        ? new Value(base.value(), amended ? last.value() : null)
        : null;
  }

  /** As in {@link Generation#nearest}, over all generations. */
  private @Nullable Entry nearest(Id id, Position bound, boolean backwards, boolean amendments) {
    long fromMs = backwards ? Long.MIN_VALUE : bound.timeMs();
    long toMs = backwards ? bound.timeMs() : Long.MAX_VALUE;
    Entry nearest = null;
    for (int i = closed.size(); i >= 0; i--) {
      Generation generation = i == closed.size() ? open : closed.get(i);
      if (generation.latestTimeMs < fromMs || generation.earliestTimeMs > toMs) {
        continue;
      }
      Entry found = generation.nearest(id, bound, backwards, amendments);
      if (found == null) {
        continue;
      }
      if (found.position().equals(bound)) {
        return found;
      }
      int order = nearest == null ? 0 : found.position().compareTo(nearest.position());
      if (nearest == null || (backwards ? order > 0 : order < 0)) {
        nearest = found;
        fromMs = backwards ? found.position().timeMs() : fromMs;
        toMs = backwards ? toMs : found.position().timeMs();
      }
    }
    return nearest;
  }

  /**
   * Drops old generations, and does a little of the work that this leaves. Call it several times a
   * second.
   *
   * @param lifetimeMs about how long entries are needed
   * @param expired whether entries up to this record time and this time of reading may go
   */
  public void maintain(long lifetimeMs, Predicate<Arrival> expired, long nowMs) {
    this.nowMs = nowMs;
    if (open.size() > 0
        && closed.size() < MOST_SMALL_GENERATIONS
        && nowMs - open.openedAtMs() >= Math.max(LEAST_LIFETIME_MS, lifetimeMs / GENERATIONS)) {
      closeGeneration();
    }
    while (!closed.isEmpty()
        && expired.test(
            new Arrival(closed.get(0).latestReadAtMs, closed.get(0).latestTimeMs, false))) {
      ClosedGeneration dropped = closed.remove(0);
      closedEntries -= dropped.size();
      records.putSummary(dropped.number, null);
    }
    records.deleteBefore(closed.isEmpty() ? open.number : closed.get(0).number);
    balanceFilters();
  }

  /** How many entries there are, with amendments and those that have been replaced. */
  public long size() {
    return closedEntries + open.size();
  }

  private void closeGeneration() {
    add(open.close());
    open = new OpenGeneration(records, open.number + 1);
  }

  private void add(ClosedGeneration generation) {
    closed.add(generation);
    closedEntries += generation.size();
  }

  /** The newest generations get the room, since every search passes them. */
  private void balanceFilters() {
    long freeBytes = limits.filterBytes.getAsLong();
    int loaded = 0;
    for (int i = closed.size() - 1; i >= 0; i--) {
      ClosedGeneration generation = closed.get(i);
      freeBytes -= generation.filterBytes();
      if (freeBytes < 0) {
        generation.unloadFilter();
      } else if (!generation.hasFilter() && loaded++ < FILTERS_AT_ONCE) {
        generation.loadFilter();
      }
    }
  }
}
