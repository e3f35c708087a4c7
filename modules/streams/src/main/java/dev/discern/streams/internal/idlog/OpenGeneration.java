package dev.discern.streams.internal.idlog;

import org.jspecify.annotations.Nullable;

/** The generation that takes new entries. Its index is on the heap, and is not stored. */
final class OpenGeneration extends Generation {
  private final OpenIndex index = new OpenIndex();
  private final Block unsaved = new Block();

  private int blocks;
  private long bytes;
  private long openedAtMs;

  OpenGeneration(LogRecords records, long number) {
    super(records, number);
  }

  /** Builds the index again from the stored blocks. */
  static OpenGeneration restore(LogRecords records, long number, long nowMs) {
    OpenGeneration open = new OpenGeneration(records, number);
    records.forEachBlock(
        number,
        (block, n) -> {
          boolean first = open.size() == 0;
          // When its entries were read is not stored, but none can be later than now.
          long begunAtMs =
              Block.readAll(block, (entry, start) -> open.index(entry, address(n, start), nowMs));
          open.openedAtMs = first ? begunAtMs : open.openedAtMs;
          open.blocks = n + 1;
          open.bytes += block.length;
        });
    return open;
  }

  /** The number of entries. */
  int size() {
    return index.size();
  }

  /** Of the saved blocks. */
  long bytes() {
    return bytes;
  }

  long openedAtMs() {
    return openedAtMs;
  }

  void append(Entry entry, long readAtMs, long nowMs) {
    if (size() == 0) {
      openedAtMs = nowMs;
    }
    if (!unsaved.hasRoomFor(entry)) {
      save();
    }
    index(entry, address(blocks, unsaved.add(entry, nowMs)), readAtMs);
  }

  private void index(Entry entry, int address, long readAtMs) {
    index.add(Id.hash(entry.id()), entry.position(), address);
    earliestTimeMs = Math.min(earliestTimeMs, entry.position().timeMs());
    latestTimeMs = Math.max(latestTimeMs, entry.position().timeMs());
    latestReadAtMs = Math.max(latestReadAtMs, readAtMs);
  }

  /** Stores the last block, full or not. No block is written twice. */
  void save() {
    if (!unsaved.isEmpty()) {
      byte[] block = unsaved.toBytes();
      unsaved.clear();
      bytes += block.length;
      records.putBlock(number, blocks++, block);
    }
  }

  ClosedGeneration close() {
    save();
    return ClosedGeneration.store(this, index.sorted());
  }

  @Override
  @Nullable Addresses addresses(Id id) {
    return index.addresses(id.hash());
  }

  @Override
  byte @Nullable [] block(int block) {
    return block == blocks ? unsaved.toBytes() : super.block(block);
  }
}
