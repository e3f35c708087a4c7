package dev.discern.core.internal.binary;

/**
 * Writes a number in few bytes if it has few decimals, as measured values do, and never changes a
 * bit of it. The number is a varint whose two low bits give the unit: 1, 0.01 or 0.000001. The
 * fourth kind stands for NaN, or is followed by the double's eight bytes.
 */
public final class ShortNumbers {
  private static final double[] SCALES = {1, 1e2, 1e6};
  private static final int KIND_BITS = 2;
  private static final int WHOLE = 0;
  private static final int HUNDREDTHS = 1;
  private static final int MILLIONTHS = 2;
  private static final int OTHER = 3;
  private static final long MILLIONTHS_PER_HUNDREDTH = 10_000;
  private static final int NOT_A_NUMBER = 1 << KIND_BITS | OTHER;

  /** Beyond this many units a varint is longer than the double. */
  private static final double MOST_UNITS = 0x1p52;

  private ShortNumbers() {}

  public static void write(ByteWriter out, double value) {
    long bits = Double.doubleToRawLongBits(value);
    long whole = (long) value;
    if (Double.doubleToRawLongBits((double) whole) == bits && Math.abs(value) < MOST_UNITS) {
      out.putVarLong(whole << KIND_BITS | WHOLE);
      return;
    }
    double rounded = Math.rint(value * SCALES[MILLIONTHS]);
    long units = (long) rounded;
    if (Math.abs(rounded) < MOST_UNITS
        && Double.doubleToRawLongBits((double) units / SCALES[MILLIONTHS]) == bits) {
      // Both quotients are the same real number, and so round to the same double.
      out.putVarLong(
          units % MILLIONTHS_PER_HUNDREDTH == 0
              ? (units / MILLIONTHS_PER_HUNDREDTH) << KIND_BITS | HUNDREDTHS
              : units << KIND_BITS | MILLIONTHS);
    } else if (bits == Double.doubleToRawLongBits(Double.NaN)) {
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
