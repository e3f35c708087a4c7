package dev.discern.core.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ByteWriter} wrote. Any damage ends in a {@link FormatException}. */
public final class ByteReader {
  private final ByteBuffer buffer;
  private final String what;
  private final int version;

  /**
   * @param what the format's name, for messages
   * @param newest the highest version of it that this release reads
   */
  public ByteReader(byte[] bytes, String what, int newest) {
    this.buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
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
    return need(1).get() & 0xff;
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
    return need(Integer.BYTES).getInt();
  }

  public long getLong() {
    return need(Long.BYTES).getLong();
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
    return need(Double.BYTES).getDouble();
  }

  /** A number of items that follow, each of which takes at least the given bytes. */
  public int getCount(long bytesEach) {
    int count = getInt();
    if (count < 0 || count > buffer.remaining() / Math.max(1, bytesEach)) {
      throw damaged("it is cut short");
    }
    return count;
  }

  public double[] getDoubles() {
    double[] values = new double[getCount(Double.BYTES)];
    buffer.asDoubleBuffer().get(values);
    buffer.position(buffer.position() + values.length * Double.BYTES);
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
    buffer.asLongBuffer().get(values);
    buffer.position(buffer.position() + values.length * Long.BYTES);
    return values;
  }

  public byte @Nullable [] getOptionalBytes() {
    return getRaw(getInt());
  }

  public byte[] getBytes() {
    return present(getOptionalBytes());
  }

  public byte[] getShortBytes() {
    return present(getRaw(getVarLong()));
  }

  public @Nullable String getOptionalShortText() {
    byte[] value = getRaw(getVarLong());
    return value == null ? null : new String(value, UTF_8);
  }

  public String getShortText() {
    return new String(getShortBytes(), UTF_8);
  }

  private byte @Nullable [] getRaw(long length) {
    if (length == -1) {
      return null;
    }
    require(length);
    byte[] value = new byte[(int) length];
    buffer.get(value);
    return value;
  }

  private byte[] present(byte @Nullable [] value) {
    if (value == null) {
      throw damaged("a value is absent");
    }
    return value;
  }

  /** How many bytes have been read. */
  public int position() {
    return buffer.position();
  }

  /** Goes on at a later {@link #position}. */
  public ByteReader seek(int position) {
    require(position - buffer.position());
    buffer.position(position);
    return this;
  }

  public @Nullable String getOptionalText() {
    byte[] value = getOptionalBytes();
    return value == null ? null : new String(value, UTF_8);
  }

  public String getText() {
    return new String(getBytes(), UTF_8);
  }

  public boolean hasMore() {
    return buffer.hasRemaining();
  }

  /** Fails unless this many bytes are left: call it before allocating from a stored size. */
  public void require(long bytes) {
    if (bytes < 0 || buffer.remaining() < bytes) {
      throw damaged("it is cut short");
    }
  }

  public FormatException damaged(String how) {
    return new FormatException("The " + what + " is damaged: " + how);
  }

  private ByteBuffer need(int bytes) {
    require(bytes);
    return buffer;
  }
}
