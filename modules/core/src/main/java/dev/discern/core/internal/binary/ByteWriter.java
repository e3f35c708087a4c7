package dev.discern.core.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Writes the primitives of every binary format: little-endian numbers, and text and arrays behind a
 * four-byte length, which is −1 for an absent value. Each format starts with its version byte.
 */
public final class ByteWriter {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int MOST_VARINT_BYTES = 10;

  private byte[] bytes;
  private int size = 1;

  public ByteWriter(int version) {
    this(version, 256);
  }

  public ByteWriter(int version, int expectedBytes) {
    bytes = new byte[Math.max(expectedBytes, 1)];
    bytes[0] = (byte) version;
  }

  /** Drops everything after the version byte, so that one writer serves many values. */
  public ByteWriter reset() {
    size = 1;
    return this;
  }

  public ByteWriter putByte(int value) {
    int at = claim(1);
    bytes[at] = (byte) value;
    return this;
  }

  /** Writes the constant's position, so a stored enum may only ever gain constants at its end. */
  @SuppressWarnings("EnumOrdinal")
  public ByteWriter putConstant(Enum<?> constant) {
    return putByte(constant.ordinal());
  }

  public ByteWriter putBoolean(boolean value) {
    return putByte(value ? 1 : 0);
  }

  public ByteWriter putInt(int value) {
    int at = claim(Integer.BYTES);
    INTS.set(bytes, at, value);
    return this;
  }

  public ByteWriter putLong(long value) {
    int at = claim(Long.BYTES);
    LONGS.set(bytes, at, value);
    return this;
  }

  /** A varint: zigzag-coded, seven bits to a byte, so that a number near 0 takes one. */
  public ByteWriter putVarLong(long value) {
    long left = (value << 1) ^ (value >> 63);
    int at = claim(MOST_VARINT_BYTES);
    for (; (left & ~0x7fL) != 0; left >>>= 7) {
      bytes[at++] = (byte) (left | 0x80);
    }
    bytes[at] = (byte) left;
    size = at + 1;
    return this;
  }

  public ByteWriter putDouble(double value) {
    return putLong(Double.doubleToRawLongBits(value));
  }

  public ByteWriter putDoubles(double[] values) {
    putInt(values.length);
    int at = claim(values.length * Double.BYTES);
    for (int i = 0; i < values.length; i++) {
      LONGS.set(bytes, at + i * Double.BYTES, Double.doubleToRawLongBits(values[i]));
    }
    return this;
  }

  public ByteWriter putLongs(long[] values) {
    putInt(values.length);
    int at = claim(values.length * Long.BYTES);
    for (int i = 0; i < values.length; i++) {
      LONGS.set(bytes, at + i * Long.BYTES, values[i]);
    }
    return this;
  }

  public ByteWriter putBytes(byte @Nullable [] value) {
    return value == null ? putInt(-1) : putInt(value.length).putRaw(value);
  }

  /** <i>Short bytes</i> have a varint for their length. */
  public ByteWriter putShortBytes(byte @Nullable [] value) {
    return value == null ? putVarLong(-1) : putVarLong(value.length).putRaw(value);
  }

  public ByteWriter putShortText(@Nullable String value) {
    return putShortBytes(value == null ? null : value.getBytes(UTF_8));
  }

  private ByteWriter putRaw(byte[] value) {
    return putRaw(value, 0, value.length);
  }

  ByteWriter putRaw(byte[] value, int from, int length) {
    int at = claim(length);
    System.arraycopy(value, from, bytes, at, length);
    return this;
  }

  public ByteWriter putText(@Nullable String value) {
    return putBytes(value == null ? null : value.getBytes(UTF_8));
  }

  public int size() {
    return size;
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  /** Reserves this many bytes, and returns their offset. The array may be replaced to fit them. */
  private int claim(int length) {
    int at = size;
    size += length;
    if (size > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size, 2 * bytes.length));
    }
    return at;
  }
}
