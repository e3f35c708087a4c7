package dev.discern.streams.internal.records;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import java.util.Arrays;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;

/**
 * An input record and where it was read. It is stored whole, so that it can be rejected later.
 *
 * <pre>
 * text topic | int partition | long offset | bytes key | bytes value | long timestamp
 * int headers | each: text name, bytes value
 * </pre>
 *
 * The short form has short texts, short bytes and varints. A boolean before the key says that it is
 * the id of the message, and so is left out.
 */
public record SourceRecord(RecordPosition position, Record<byte[], byte[]> record) {
  private static final int VERSION = 1;

  /** On its own, behind a version byte. */
  public byte[] encode() {
    Header[] headers = record.headers().toArray();
    ByteWriter out =
        position
            .write(new ByteWriter(VERSION))
            .putBytes(record.key())
            .putBytes(record.value())
            .putLong(record.timestamp())
            .putInt(headers.length);
    for (Header header : headers) {
      out.putText(header.key()).putBytes(header.value());
    }
    return out.toBytes();
  }

  public static SourceRecord decode(byte[] bytes) {
    return read(new ByteReader(bytes, "waiting observation", VERSION));
  }

  public ByteWriter writeShort(ByteWriter out, byte[] id) {
    out.putShortText(position.topic())
        .putVarLong(position.partition())
        .putVarLong(position.offset());
    boolean keyIsId = id.length > 0 && Arrays.equals(record.key(), id);
    out.putBoolean(keyIsId);
    if (!keyIsId) {
      out.putShortBytes(record.key());
    }
    Header[] headers = record.headers().toArray();
    out.putShortBytes(record.value()).putVarLong(record.timestamp()).putVarLong(headers.length);
    for (Header header : headers) {
      out.putShortText(header.key()).putShortBytes(header.value());
    }
    return out;
  }

  public static SourceRecord readShort(ByteReader in, byte[] id) {
    RecordPosition position =
        new RecordPosition(in.getShortText(), (int) in.getVarLong(), in.getVarLong());
    boolean keyIsId = in.getBoolean();
    if (keyIsId && id.length == 0) {
      throw in.damaged("it needs the id of its message");
    }
    Record<byte[], byte[]> record =
        new Record<>(
            keyIsId ? id : in.getOptionalShortBytes(),
            in.getOptionalShortBytes(),
            Math.max(0, in.getVarLong()));
    for (long left = in.getVarLong(); left > 0; left--) {
      record.headers().add(in.getShortText(), in.getOptionalShortBytes());
    }
    return new SourceRecord(position, record);
  }

  public static SourceRecord read(ByteReader in) {
    RecordPosition position = RecordPosition.read(in);
    Record<byte[], byte[]> record =
        new Record<>(in.getOptionalBytes(), in.getOptionalBytes(), Math.max(0, in.getLong()));
    for (int left = in.getCount(2L * Integer.BYTES); left > 0; left--) {
      record.headers().add(in.getText(), in.getOptionalBytes());
    }
    return new SourceRecord(position, record);
  }
}
