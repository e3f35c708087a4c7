package dev.discern.streams.internal.refit;

import dev.discern.formats.internal.binary.ByteReader;
import dev.discern.formats.internal.binary.ByteWriter;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the refit task has put on the models topic.
 *
 * <pre>byte version | long model version | long rows | text settings | int kept | each: int pieces
 * </pre>
 *
 * @param pieces how many pieces each kept model has, newest first, with versions counting down
 */
record Published(long version, long rows, String settings, List<Integer> pieces) {
  static final Published NOTHING = new Published(0, 0, "", List.of());
  private static final int VERSION = 1;

  byte[] encode() {
    ByteWriter out =
        new ByteWriter(VERSION)
            .putLong(version)
            .putLong(rows)
            .putText(settings)
            .putInt(pieces.size());
    pieces.forEach(out::putInt);
    return out.toBytes();
  }

  static Published decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes, "record of published models", VERSION);
    return new Published(
        in.getLong(),
        in.getLong(),
        in.getText(),
        IntStream.range(0, in.getCount(Integer.BYTES)).mapToObj(i -> in.getInt()).toList());
  }
}
