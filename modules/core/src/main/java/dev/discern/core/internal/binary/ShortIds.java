package dev.discern.core.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Writes an id as short bytes. One that is the text of a UUID, in lower case, becomes the varint −2
 * and two longs, which is less than half.
 */
public final class ShortIds {
  private static final int UUID = -2;
  private static final byte[] PATTERN = "00000000-0000-0000-0000-000000000000".getBytes(UTF_8);
  private static final byte[] DIGITS = "0123456789abcdef".getBytes(UTF_8);
  private static final int DIGITS_PER_LONG = 16;

  /** Where the digits stand in the text. */
  private static final int[] PLACES =
      IntStream.range(0, PATTERN.length).filter(i -> PATTERN[i] != '-').toArray();

  /** By byte, its value as a digit; −1 if it is none. */
  private static final int[] VALUES =
      IntStream.range(0, 256)
          .map(b -> Math.max(-1, Arrays.binarySearch(DIGITS, (byte) b)))
          .toArray();

  private ShortIds() {}

  public static ByteWriter write(ByteWriter out, byte[] id) {
    if (id.length != PATTERN.length
        || id[8] != '-'
        || id[13] != '-'
        || id[18] != '-'
        || id[23] != '-') {
      return out.putShortBytes(id);
    }
    long high = 0;
    long low = 0;
    int all = 0;
    for (int i = 0; i < DIGITS_PER_LONG; i++) {
      int first = VALUES[id[PLACES[i]] & 0xff];
      int second = VALUES[id[PLACES[DIGITS_PER_LONG + i]] & 0xff];
      all |= first | second;
      high = high << 4 | first;
      low = low << 4 | second;
    }
    return all < 0 ? out.putShortBytes(id) : out.putVarLong(UUID).putLong(high).putLong(low);
  }

  public static byte[] read(ByteReader in) {
    long length = in.getVarLong();
    if (length != UUID) {
      return in.getRaw(length);
    }
    long high = in.getLong();
    long low = in.getLong();
    byte[] id = PATTERN.clone();
    for (int i = DIGITS_PER_LONG - 1; i >= 0; i--, high >>= 4, low >>= 4) {
      id[PLACES[i]] = DIGITS[(int) high & 0xf];
      id[PLACES[DIGITS_PER_LONG + i]] = DIGITS[(int) low & 0xf];
    }
    return id;
  }
}
