package dev.discern.core.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ByteWriter} wrote. Any damage ends in a {@link FormatException}. */
public final class ByteReader {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int ABSENT = -1;

  private final byte[] bytes;
  private final String what;
  private final int version;
  private int position;

  /**
   * @param what the format's name, for messages
   * @param newest the highest version of it that this release reads
   */
  public ByteReader(byte[] bytes, String what, int newest) {
    this.bytes = bytes;
    this.what = what;
    version = getByte();
    if (version < 1 || version > newest) {
      throw new FormatException(
          "The %s has format version %d; this release reads up to version %d"
              .formatted(what, version, newest));
    }
  }

  /** The format version that the bytes begin with. */
  public int version() {
    return version;
  }

  public int getByte() {
    return bytes[take(1)] & 0xff;
  }

  public boolean getBoolean() {
    return getByte() != 0;
  }

  /** The constant whose ordinal the next byte holds. */
  public <E extends Enum<E>> E getConstant(E[] constants) {
    int ordinal = getByte();
    if (ordinal >= constants.length) {
      throw damaged("it names the unknown kind " + ordinal);
    }
    return constants[ordinal];
  }

  public int getInt() {
    return (int) INTS.get(bytes, take(Integer.BYTES));
  }

  public long getLong() {
    return (long) LONGS.get(bytes, take(Long.BYTES));
  }

  public long getVarLong() {
    long zigzag = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = getByte();
      zigzag |= (next & 0x7fL) << shift;
      if (next < 0x80) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    throw damaged("a number does not end");
  }

  public double getDouble() {
    return Double.longBitsToDouble(getLong());
  }

  /** A number of items that follow, each of which takes at least the given bytes. */
  public int getCount(long bytesEach) {
    return count(getInt(), bytesEach);
  }

  /** As {@link #getCount}, from a varint. */
  public int getShortCount(long bytesEach) {
    return count(getVarLong(), bytesEach);
  }

  private int count(long count, long bytesEach) {
    if (count < 0 || count > (bytes.length - position) / Math.max(1, bytesEach)) {
      throw damaged("it is cut short");
    }
    return (int) count;
  }

  public double[] getDoubles() {
    double[] values = new double[getCount(Double.BYTES)];
    view(values.length * Double.BYTES).asDoubleBuffer().get(values);
    return values;
  }

  public double[] getDoubles(int length) {
    double[] values = getDoubles();
    if (values.length != length) {
      throw damaged(values.length + " numbers stand where " + length + " belong");
    }
    return values;
  }

  public long[] getLongs() {
    long[] values = new long[getCount(Long.BYTES)];
    view(values.length * Long.BYTES).asLongBuffer().get(values);
    return values;
  }

  public byte @Nullable [] getOptionalBytes() {
    int length = getInt();
    return length == ABSENT ? null : getRaw(length);
  }

  public byte[] getBytes() {
    return getRaw(getInt());
  }

  public byte @Nullable [] getOptionalShortBytes() {
    long length = getVarLong();
    return length == ABSENT ? null : getRaw(length);
  }

  public byte[] getShortBytes() {
    return getRaw(getVarLong());
  }

  public @Nullable String getOptionalShortText() {
    long length = getVarLong();
    return length == ABSENT ? null : getText(length);
  }

  public String getShortText() {
    return getText(getVarLong());
  }

  byte[] getRaw(long length) {
    int from = takePresent(length);
    return Arrays.copyOfRange(bytes, from, position);
  }

  void getRaw(byte[] target, int at, int length) {
    System.arraycopy(bytes, take(length), target, at, length);
  }

  private String getText(long length) {
    return new String(bytes, takePresent(length), (int) length, UTF_8);
  }

  private int takePresent(long length) {
    if (length == ABSENT) {
      throw damaged("a value is absent");
    }
    return take(length);
  }

  /** How many bytes have been read. */
  public int position() {
    return position;
  }

  /** Continues reading at a later {@link #position}. */
  public ByteReader seek(int later) {
    take(later - position);
    return this;
  }

  public @Nullable String getOptionalText() {
    int length = getInt();
    return length == ABSENT ? null : getText(length);
  }

  public String getText() {
    return getText(getInt());
  }

  public boolean hasMore() {
    return position < bytes.length;
  }

  /** Fails unless this many bytes are left: call it before allocating from a stored size. */
  public void require(long length) {
    if (length < 0 || bytes.length - position < length) {
      throw damaged("it is cut short");
    }
  }

  public FormatException damaged(String how) {
    return new FormatException("The " + what + " is damaged: " + how);
  }

  private ByteBuffer view(int length) {
    return ByteBuffer.wrap(bytes, take(length), length).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Passes over this many bytes, and returns where they start. */
  private int take(long length) {
    require(length);
    int from = position;
    position += (int) length;
    return from;
  }
}
