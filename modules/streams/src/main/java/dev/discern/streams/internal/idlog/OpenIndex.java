package dev.discern.streams.internal.idlog;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A hash table from the hashes of ids to addresses, in arrays of primitives, because it takes an
 * entry for every observation.
 */
final class OpenIndex {
  private static final int FIRST_CAPACITY = 64;

  /** The entries that share a hash, in order of position. */
  private static final class Group {
    int[] entries = new int[2];
    int size;
  }

  /**
   * Open addressing. A slot is 0, or a hash in its high half and a <i>reference</i> in its low one:
   * an entry's number plus 1, or the complement of a group's.
   */
  private long[] slots = new long[2 * FIRST_CAPACITY];

  private final List<Group> groups = new ArrayList<>();

  /** By the number of the entry. */
  private int[] addresses = new int[FIRST_CAPACITY];

  private long[] timesMs = new long[FIRST_CAPACITY];
  private long[] offsets = new long[FIRST_CAPACITY];
  private int size;

  int size() {
    return size;
  }

  void add(int hash, Position position, int address) {
    if (size == addresses.length) {
      grow();
    }
    int entry = size++;
    addresses[entry] = address;
    timesMs[entry] = position.timeMs();
    offsets[entry] = position.offset();

    int slot = slotOf(hash);
    int reference = (int) slots[slot];
    if (reference == 0) {
      slots[slot] = pair(hash, entry + 1);
      return;
    }
    if (reference > 0) {
      Group group = new Group();
      group.entries[group.size++] = reference - 1;
      reference = ~groups.size();
      groups.add(group);
      slots[slot] = pair(hash, reference);
    }
    insert(groups.get(~reference), entry, position);
  }

  private void insert(Group group, int entry, Position position) {
    int low = 0;
    for (int high = group.size; low < high; ) {
      int middle = (low + high) >>> 1;
      int other = group.entries[middle];
      if (new Position(timesMs[other], offsets[other]).compareTo(position) <= 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    if (group.size == group.entries.length) {
      group.entries = Arrays.copyOf(group.entries, 2 * group.size);
    }
    System.arraycopy(group.entries, low, group.entries, low + 1, group.size++ - low);
    group.entries[low] = entry;
  }

  Generation.@Nullable Addresses addresses(int hash) {
    int reference = (int) slots[slotOf(hash)];
    return reference == 0
        ? null
        : new Generation.Addresses(count(reference), i -> address(reference, i));
  }

  /** Each entry's hash and address as one number, in order of hash and then of position. */
  long[] sorted() {
    long[] used = Arrays.stream(slots).filter(slot -> slot != 0).toArray();
    Arrays.sort(used);
    long[] sorted = new long[size];
    int next = 0;
    for (long slot : used) {
      for (int i = 0; i < count((int) slot); i++) {
        sorted[next++] = pair(hashOf(slot), address((int) slot, i));
      }
    }
    return sorted;
  }

  static int hashOf(long pair) {
    return (int) (pair >> Integer.SIZE);
  }

  private static long pair(int hash, int low) {
    return (long) hash << Integer.SIZE | Integer.toUnsignedLong(low);
  }

  private int count(int reference) {
    return reference > 0 ? 1 : groups.get(~reference).size;
  }

  private int address(int reference, int i) {
    return addresses[reference > 0 ? reference - 1 : groups.get(~reference).entries[i]];
  }

  /** The search starts by the hash's high bits, which leaves the slots nearly sorted. */
  private int slotOf(int hash) {
    int slot = (hash ^ Integer.MIN_VALUE) >>> Integer.numberOfLeadingZeros(slots.length - 1);
    while (slots[slot] != 0 && hashOf(slots[slot]) != hash) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private void grow() {
    addresses = Arrays.copyOf(addresses, 2 * size);
    timesMs = Arrays.copyOf(timesMs, 2 * size);
    offsets = Arrays.copyOf(offsets, 2 * size);
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long slot : old) {
      if (slot != 0) {
        slots[slotOf(hashOf(slot))] = slot;
      }
    }
  }
}
