package dev.discern.streams.internal.report;

import dev.discern.core.internal.learn.Memory;
import dev.discern.formats.internal.binary.ByteReader;
import dev.discern.formats.internal.binary.ByteWriter;
import dev.discern.streams.internal.Parts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * What one processor has yet to tell the refit task. Kafka Streams may commit after any record and
 * gives no warning, so every item is in the store when {@link #add} returns. The journal is a ring
 * in a caching store: under load most entries are overwritten before a commit would log them.
 *
 * <pre>
 * name/head   byte version | long round | long latest tick | long latest event time
 * name/count  byte version | long predictions not yet reported
 * name/i      a {@link Report} stamped with its round
 * </pre>
 */
public final class Outbox {
  private static final int VERSION = 1;

  private final KeyValueStore<String, byte[]> store;
  private final String name;
  private final String countKey;
  private final Parts parts;
  private final Consumer<byte[]> sender;
  private final Digest digest;
  private final List<String> slots = new ArrayList<>();
  private final List<Item> items = new ArrayList<>();
  private final ByteWriter entry = new ByteWriter(Report.VERSION);
  private final ByteWriter counter = new ByteWriter(VERSION);
  private int used;
  private long round;
  private long tick;
  private long time = Memory.UNSET;
  private long predictions;

  public Outbox(
      KeyValueStore<String, byte[]> store, String name, Parts parts, Consumer<byte[]> sender) {
    this.store = store;
    this.name = name;
    this.parts = parts;
    this.sender = sender;
    countKey = name + "/count";
    digest = new Digest(parts);
    byte[] head = store.get(name + "/head");
    if (head != null) {
      ByteReader in = new ByteReader(head, "head of a journal", VERSION);
      round = in.getLong();
      tick = in.getLong();
      time = in.getLong();
    }
    byte[] count = store.get(countKey);
    predictions =
        count == null ? 0 : new ByteReader(count, "count of predictions", VERSION).getLong();
    for (byte[] stored = store.get(slot(0));
        stored != null && Report.stamp(stored) == round;
        stored = store.get(slot(++used))) {
      Report.decode(stored, parts).items().forEach(this::keep);
    }
  }

  /** Stores the items, as one entry. */
  public void add(Item... added) {
    Report.begin(entry, parts, round);
    for (Item item : added) {
      item.write(entry);
      keep(item);
    }
    store.put(slot(used++), entry.toBytes());
    if (used >= digest.roundLength()) {
      handOver(true);
    }
  }

  /** Takes an item that a crash may lose. */
  public void mention(Item item) {
    items.add(item);
  }

  public void countPrediction() {
    store.put(countKey, counter.reset().putLong(++predictions).toBytes());
  }

  /** The latest tick given to a lesson here. */
  public long tick() {
    return tick;
  }

  /** The latest event time of a lesson here, or {@link Memory#UNSET}. */
  public long time() {
    return time;
  }

  public void handOver() {
    handOver(false);
  }

  private void handOver(boolean busy) {
    if (predictions > 0) {
      items.add(new Item.Count(Item.Count.PREDICTIONS, predictions));
      predictions = 0;
      store.put(countKey, counter.reset().putLong(0).toBytes());
    }
    if (!items.isEmpty()) {
      new Report(System.currentTimeMillis(), digest.of(items, busy)).encode(parts).forEach(sender);
      items.clear();
    }
    if (used > 0) {
      store.put(
          name + "/head",
          new ByteWriter(VERSION).putLong(++round).putLong(tick).putLong(time).toBytes());
      used = 0;
    }
  }

  private void keep(Item item) {
    items.add(item);
    if (item instanceof Item.Learn learn) {
      tick = Math.max(tick, learn.lesson().tick());
      time = Math.max(time, learn.lesson().time());
    }
  }

  private String slot(int index) {
    if (index == slots.size()) {
      slots.add(name + "/" + index);
    }
    return slots.get(index);
  }
}
