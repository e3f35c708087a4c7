package dev.discern.streams.internal.state;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.binary.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * Splits a value of any size into records that fit Kafka's default limit of 1 MiB. Chunk i of the
 * value called n has the key {@code n/i}.
 *
 * <pre>byte version | int chunks | int CRC-32C of the whole value | bytes</pre>
 */
public final class Chunks {
  private static final int VERSION = 1;
  private static final int CHUNK_BYTES = 512 << 10;

  private Chunks() {}

  public static List<KeyValue<String, byte[]>> split(String name, byte[] value) {
    int count = count(value.length);
    int checksum = checksum(value);
    List<KeyValue<String, byte[]>> chunks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      byte[] part =
          Arrays.copyOfRange(value, i * CHUNK_BYTES, Math.min(value.length, (i + 1) * CHUNK_BYTES));
      chunks.add(
          KeyValue.pair(
              key(name, i),
              new ByteWriter(VERSION, part.length + 16)
                  .putInt(count)
                  .putInt(checksum)
                  .putBytes(part)
                  .toBytes()));
    }
    return chunks;
  }

  /**
   * The whole value, or null while a chunk is absent or belongs to another value of that name.
   *
   * @throws FormatException if the chunks are damaged
   */
  public static byte @Nullable [] join(String name, Function<String, byte @Nullable []> store) {
    List<ByteBuffer> parts = new ArrayList<>();
    int count = 1;
    int checksum = 0;
    for (int i = 0; i < count; i++) {
      byte[] chunk = store.apply(key(name, i));
      if (chunk == null) {
        return null;
      }
      ByteReader in = new ByteReader(chunk, "chunk " + key(name, i), VERSION);
      int claimedCount = in.getInt();
      int claimedChecksum = in.getInt();
      if (i == 0) {
        count = claimedCount;
        checksum = claimedChecksum;
      } else if (claimedChecksum != checksum) {
        return null;
      }
      int length = in.getCount(1);
      parts.add(ByteBuffer.wrap(chunk, in.position(), length));
    }
    ByteBuffer whole = ByteBuffer.allocate(parts.stream().mapToInt(ByteBuffer::remaining).sum());
    parts.forEach(whole::put);
    byte[] value = whole.array();
    if (checksum(value) != checksum) {
      throw new FormatException("The value " + name + " is damaged: its checksum differs");
    }
    return value;
  }

  public static String key(String name, int chunk) {
    return name + "/" + chunk;
  }

  /** The name of the value that a chunk's key belongs to. */
  public static String name(String key) {
    return key.substring(0, Math.max(0, key.lastIndexOf('/')));
  }

  /** How many chunks a value of this size has. */
  public static int count(int bytes) {
    return Math.max(1, (bytes + CHUNK_BYTES - 1) / CHUNK_BYTES);
  }

  /** The part of its value that a chunk holds. */
  public static byte[] content(byte[] chunk) {
    ByteReader in = new ByteReader(chunk, "chunk", VERSION);
    if (in.getInt() < 1) {
      throw in.damaged("it counts no chunks");
    }
    in.getInt();
    return in.getBytes();
  }

  public static boolean isChunk(byte[] bytes) {
    try {
      return content(bytes).length > 0;
    } catch (FormatException e) {
      return false;
    }
  }

  public static int checksum(byte[] value) {
    CRC32C crc = new CRC32C();
    crc.update(value);
    return (int) crc.getValue();
  }
}
