package dev.discern.streams.internal.learn;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.binary.ByteReader;
import dev.discern.formats.internal.binary.ByteWriter;
import dev.discern.formats.internal.binary.FormatException;
import dev.discern.streams.internal.state.Pieces;
import dev.discern.streams.internal.state.Snapshot;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * One partition's moments, kept so that every row is in the store when {@link #add} returns: Kafka
 * Streams may commit after any record and gives no warning. Writing O(p²) moments for each row
 * would be slow, so the store holds a snapshot and a ring of the rows since.
 *
 * <pre>
 * moments/i  pieces of a {@link Snapshot}
 * row/i      byte version | long rows before this one | text label | doubles row
 * </pre>
 */
final class StoredMoments {
  private static final int VERSION = 1;
  private static final String SNAPSHOT = "moments";
  private static final List<String> RING =
      IntStream.range(0, 256).mapToObj(i -> "row/" + i).toList();

  private final KeyValueStore<String, byte[]> store;
  private final Features features;
  private final MomentSet moments;
  private final ByteWriter writer = new ByteWriter(VERSION);
  private long rows;
  private int slot;

  StoredMoments(KeyValueStore<String, byte[]> store, Features features) {
    this.store = store;
    this.features = features;
    byte[] snapshot = Pieces.join(SNAPSHOT, store::get);
    if (snapshot == null && store.get(Pieces.key(SNAPSHOT, 0)) != null) {
      throw new FormatException("The stored moments are damaged: a piece is missing");
    }
    moments =
        snapshot == null
            ? new MomentSet(features.dimension())
            : Snapshot.decode(snapshot, features);
    rows = moments.rows();
    for (; slot < RING.size(); slot++, rows++) {
      byte[] entry = store.get(RING.get(slot));
      ByteReader in = entry == null ? null : new ByteReader(entry, "stored row", VERSION);
      if (in == null || in.getLong() != rows) {
        break; // The rest of the ring is older than the snapshot.
      }
      moments.add(in.getText(), in.getDoubles(features.dimension()));
    }
  }

  void add(String label, double[] row) {
    moments.add(label, row);
    // The first row makes a snapshot too, which records the features.
    if (rows == 0 || slot == RING.size()) {
      store.putAll(Pieces.split(SNAPSHOT, snapshot()));
      slot = 0;
    } else {
      store.put(
          RING.get(slot++), writer.reset().putLong(rows).putText(label).putDoubles(row).toBytes());
    }
    rows++;
  }

  long rows() {
    return rows;
  }

  byte[] snapshot() {
    return Snapshot.encode(moments, features);
  }
}
