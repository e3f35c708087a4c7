package dev.discern.streams.internal.score;

import dev.discern.formats.internal.binary.ByteReader;
import dev.discern.formats.internal.binary.ByteWriter;
import dev.discern.streams.internal.rejects.Source;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;

/**
 * An observation that waits for the first model.
 *
 * <pre>
 * byte version | text topic | int partition | long offset | bytes key | bytes value
 * long timestamp | int headers | each: text name, bytes value
 * </pre>
 */
record Waiting(Source source, Record<byte[], byte[]> record) {
  private static final int VERSION = 1;

  byte[] encode() {
    Header[] headers = record.headers().toArray();
    ByteWriter out =
        new ByteWriter(VERSION)
            .putText(source.topic())
            .putInt(source.partition())
            .putLong(source.offset());
    out.putBytes(record.key())
        .putBytes(record.value())
        .putLong(record.timestamp())
        .putInt(headers.length);
    for (Header header : headers) {
      out.putText(header.key()).putBytes(header.value());
    }
    return out.toBytes();
  }

  static Waiting decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes, "waiting observation", VERSION);
    Source source = new Source(in.getText(), in.getInt(), in.getLong());
    Record<byte[], byte[]> record =
        new Record<>(in.getOptionalBytes(), in.getOptionalBytes(), in.getLong());
    for (int left = in.getCount(2L * Integer.BYTES); left > 0; left--) {
      record.headers().add(in.getText(), in.getOptionalBytes());
    }
    return new Waiting(source, record);
  }
}
