package dev.discern.streams.internal.idlog;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.binary.DeltaBytes;
import dev.discern.core.internal.binary.ShortIds;
import java.util.function.ObjIntConsumer;

/**
 * Entries that were appended one after the other, and are stored as one record.
 *
 * <pre>
 * byte version | varint begun at
 * to the end, each: {@link DeltaBytes value}, by the block's first | {@link ShortIds id}
 *                   varint begun at − time | varint offset | byte kind
 * </pre>
 */
final class Block {
  /** An entry starts within this many bytes. A read costs about the same up to RocksDB's 4 KiB. */
  static final int START_BITS = 12;

  private static final int VERSION = 1;
  private static final Entry.Kind[] KINDS = Entry.Kind.values();
  static final int FULL_BYTES = 1 << START_BITS;

  private final ByteWriter out = new ByteWriter(VERSION, 2 * FULL_BYTES);
  private long begunAtMs;
  private byte[] firstValue = DeltaBytes.NO_REFERENCE;

  boolean isEmpty() {
    return out.size() == 1;
  }

  /** A large entry gets a block of its own, so that the block is no larger than its record was. */
  boolean hasRoomFor(Entry entry) {
    return isEmpty() || out.size() + entry.id().length + entry.value().length < FULL_BYTES;
  }

  /** Returns where the entry starts. */
  int add(Entry entry, long nowMs) {
    boolean first = isEmpty();
    if (first) {
      begunAtMs = nowMs;
      firstValue = entry.value();
      out.putVarLong(begunAtMs);
    }
    int start = out.size();
    DeltaBytes.write(out, entry.value(), first ? DeltaBytes.NO_REFERENCE : firstValue);
    ShortIds.write(out, entry.id())
        .putVarLong(begunAtMs - entry.position().timeMs())
        .putVarLong(entry.position().offset())
        .putConstant(entry.kind());
    return start;
  }

  byte[] toBytes() {
    return out.toBytes();
  }

  void clear() {
    out.reset();
  }

  static Entry read(byte[] block, int start) {
    ByteReader in = reader(block);
    long begunAtMs = in.getVarLong();
    byte[] reference =
        start == in.position()
            ? DeltaBytes.NO_REFERENCE
            : DeltaBytes.read(in, DeltaBytes.NO_REFERENCE);
    return read(in.seek(start), begunAtMs, reference);
  }

  /** Passes on every entry with its start, and returns when the block was begun. */
  static long readAll(byte[] block, ObjIntConsumer<Entry> entries) {
    ByteReader in = reader(block);
    long begunAtMs = in.getVarLong();
    byte[] reference = DeltaBytes.NO_REFERENCE;
    for (boolean first = true; in.hasMore(); first = false) {
      int start = in.position();
      Entry entry = read(in, begunAtMs, reference);
      reference = first ? entry.value() : reference;
      entries.accept(entry, start);
    }
    return begunAtMs;
  }

  private static ByteReader reader(byte[] block) {
    return new ByteReader(block, "block of observations", VERSION);
  }

  private static Entry read(ByteReader in, long begunAtMs, byte[] reference) {
    byte[] value = DeltaBytes.read(in, reference);
    return new Entry(
        ShortIds.read(in),
        new Position(begunAtMs - in.getVarLong(), in.getVarLong()),
        in.getConstant(KINDS),
        value);
  }
}
