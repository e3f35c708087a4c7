package dev.discern.core.internal.binary;

import java.util.Arrays;

/**
 * Writes bytes without the prefix and the suffix that they share with a reference, which the reader
 * must have too.
 *
 * <pre>varint length of the prefix | varint length of the suffix | short bytes between them</pre>
 */
public final class DeltaBytes {
  /** The reference for a value that has none before it. */
  public static final byte[] NO_REFERENCE = {};

  private DeltaBytes() {}

  public static ByteWriter write(ByteWriter out, byte[] value, byte[] reference) {
    int mismatch = Arrays.mismatch(value, reference);
    int prefix = mismatch < 0 ? value.length : mismatch;
    int most = Math.min(value.length, reference.length) - prefix;
    int suffix = 0;
    while (suffix < most
        && value[value.length - 1 - suffix] == reference[reference.length - 1 - suffix]) {
      suffix++;
    }
    int between = value.length - prefix - suffix;
    return out.putVarLong(prefix)
        .putVarLong(suffix)
        .putVarLong(between)
        .putRaw(value, prefix, between);
  }

  public static byte[] read(ByteReader in, byte[] reference) {
    int prefix = sharedLength(in, reference.length);
    int suffix = sharedLength(in, reference.length - prefix);
    int between = in.getShortCount(1);
    byte[] value = new byte[prefix + between + suffix];
    System.arraycopy(reference, 0, value, 0, prefix);
    in.getRaw(value, prefix, between);
    System.arraycopy(reference, reference.length - suffix, value, prefix + between, suffix);
    return value;
  }

  private static int sharedLength(ByteReader in, int most) {
    long length = in.getVarLong();
    if (length < 0 || length > most) {
      throw in.damaged("a value shares more bytes than its reference has");
    }
    return (int) length;
  }
}
