package dev.discern.formats.internal.binary;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Writes the primitives of every binary format: little-endian numbers, and text and arrays behind a
 * four-byte length, which is −1 for an absent value. Each format starts with its version byte.
 */
public final class ByteWriter {
  private ByteBuffer buffer;

  public ByteWriter(int version) {
    this(version, 256);
  }

  public ByteWriter(int version, int expectedBytes) {
    buffer = ByteBuffer.allocate(Math.max(expectedBytes, 1)).order(ByteOrder.LITTLE_ENDIAN);
    buffer.put((byte) version);
  }

  /** Drops everything after the version byte, so that one writer serves many values. */
  public ByteWriter reset() {
    buffer.position(1);
    return this;
  }

  public ByteWriter putByte(int value) {
    room(1).put((byte) value);
    return this;
  }

  public ByteWriter putBoolean(boolean value) {
    return putByte(value ? 1 : 0);
  }

  public ByteWriter putInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public ByteWriter putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public ByteWriter putDouble(double value) {
    room(Double.BYTES).putDouble(value);
    return this;
  }

  public ByteWriter putDoubles(double[] values) {
    putInt(values.length);
    int bytes = values.length * Double.BYTES;
    room(bytes).asDoubleBuffer().put(values);
    buffer.position(buffer.position() + bytes);
    return this;
  }

  public ByteWriter putBytes(byte @Nullable [] value) {
    if (value == null) {
      return putInt(-1);
    }
    putInt(value.length);
    room(value.length).put(value);
    return this;
  }

  public ByteWriter putText(@Nullable String value) {
    return putBytes(value == null ? null : value.getBytes(UTF_8));
  }

  @SuppressWarnings("ByteBufferBackingArray") // The buffer is allocated here, at offset 0.
  public byte[] toBytes() {
    return Arrays.copyOf(buffer.array(), buffer.position());
  }

  public int size() {
    return buffer.position();
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      int capacity = Math.max(buffer.position() + bytes, buffer.capacity() * 2);
      buffer = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
    }
    return buffer;
  }
}
