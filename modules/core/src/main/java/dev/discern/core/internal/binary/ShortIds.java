package dev.discern.core.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Writes an id as short bytes. One that is the text of a UUID, in lower case, becomes the varint −2
 * and two longs, which take less than half the bytes of the text.
 */
public final class ShortIds {
  private static final int UUID = -2;
  private static final byte[] PATTERN = "00000000-0000-0000-0000-000000000000".getBytes(UTF_8);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  /** Digits are converted eight at a time, one in each byte of a long. */
  private static final long EACH_BYTE = 0x0101010101010101L;

  private static final long LOW_INT = 0xffffffffL;

  private ShortIds() {}

  public static ByteWriter write(ByteWriter out, byte[] id) {
    if (id.length != PATTERN.length
        || id[8] != '-'
        || id[13] != '-'
        || id[18] != '-'
        || id[23] != '-') {
      return out.putShortBytes(id);
    }
    long first = parseHex((long) LONGS.get(id, 0));
    long second = parseHex(twoGroups(id, 9));
    long third = parseHex(twoGroups(id, 19));
    long fourth = parseHex((long) LONGS.get(id, 28));
    return (first | second | third | fourth) < 0
        ? out.putShortBytes(id)
        : out.putVarLong(UUID)
            .putLong(first << Integer.SIZE | second)
            .putLong(third << Integer.SIZE | fourth);
  }

  public static byte[] read(ByteReader in) {
    long length = in.getVarLong();
    if (length != UUID) {
      return in.getRaw(length);
    }
    long high = in.getLong();
    long low = in.getLong();
    byte[] id = PATTERN.clone();
    LONGS.set(id, 0, formatHex(high >>> Integer.SIZE));
    setTwoGroups(id, 9, formatHex(high & LOW_INT));
    setTwoGroups(id, 19, formatHex(low >>> Integer.SIZE));
    LONGS.set(id, 28, formatHex(low & LOW_INT));
    return id;
  }

  /** The four characters on either side of a dash. */
  private static long twoGroups(byte[] id, int from) {
    return (long) (int) INTS.get(id, from) << Integer.SIZE
        | ((int) INTS.get(id, from + 5) & LOW_INT);
  }

  private static void setTwoGroups(byte[] id, int from, long text) {
    INTS.set(id, from, (int) (text >>> Integer.SIZE));
    INTS.set(id, from + 5, (int) text);
  }

  /** The value of eight digits in lower case; −1 for any other characters. */
  private static long parseHex(long text) {
    long letters = (text >>> 6) & EACH_BYTE;
    long value = ((text & (0xf * EACH_BYTE)) + 9 * letters) & (0xf * EACH_BYTE);
    value = (value | value >>> 4) & 0x00ff00ff00ff00ffL;
    value = (value | value >>> 8) & 0x0000ffff0000ffffL;
    value = (value | value >>> 16) & LOW_INT;
    return formatHex(value) == text ? value : -1;
  }

  private static long formatHex(long value) {
    long digits = (value | value << 16) & 0x0000ffff0000ffffL;
    digits = (digits | digits << 8) & 0x00ff00ff00ff00ffL;
    digits = (digits | digits << 4) & (0xf * EACH_BYTE);
    long letters = ((digits + 6 * EACH_BYTE) >>> 4) & EACH_BYTE;
    return digits + '0' * EACH_BYTE + ('a' - '0' - 10) * letters;
  }
}
