package dev.discern.core.internal.binary;

/**
 * Writes a number in few bytes if it has few decimals, as measured values do, and never changes a
 * bit of it. The number is a varint whose two low bits give the unit: 1, 0.01 or 0.000001. The
 * fourth kind stands for NaN, or is followed by the double's eight bytes.
 */
public final class Decimals {
  private static final double[] SCALES = {1, 1e2, 1e6};
  private static final int KIND_BITS = 2;
  private static final int OTHER = 3;
  private static final int NOT_A_NUMBER = 1 << KIND_BITS | OTHER;

  /** Beyond this many units a varint is longer than the double. */
  private static final double MOST_UNITS = 0x1p52;

  private Decimals() {}

  public static void write(ByteWriter out, double value) {
    long bits = Double.doubleToRawLongBits(value);
    for (int kind = 0; kind < SCALES.length; kind++) {
      double units = Math.rint(value * SCALES[kind]);
      // Adding 0 turns −0 into 0, which has other bits.
      if (Math.abs(units) < MOST_UNITS
          && Double.doubleToRawLongBits((units + 0.0) / SCALES[kind]) == bits) {
        out.putVarLong((long) units << KIND_BITS | kind);
        return;
      }
    }
    if (bits == Double.doubleToRawLongBits(Double.NaN)) {
      out.putVarLong(NOT_A_NUMBER);
    } else {
      out.putVarLong(OTHER).putLong(bits);
    }
  }

  public static double read(ByteReader in) {
    long coded = in.getVarLong();
    int kind = (int) coded & OTHER;
    if (kind == OTHER) {
      return coded == NOT_A_NUMBER ? Double.NaN : in.getDouble();
    }
    return (double) (coded >> KIND_BITS) / SCALES[kind];
  }
}
