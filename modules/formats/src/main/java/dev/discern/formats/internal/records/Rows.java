package dev.discern.formats.internal.records;

import dev.discern.core.internal.features.Features;

/** The checks that every row passes, from whatever source, before it can touch a model. */
public final class Rows {
  /** Beyond any measurement, and below the largest float, which often stands for "no value". */
  private static final double LARGEST = 1e30;

  private Rows() {}

  /** Checks the raw values and puts their transforms in the row, or throws a {@link Rejection}. */
  public static void prepare(Features features, double[] raw, double[] row) {
    for (int i = 0; i < raw.length; i++) {
      row[i] = features.transform(i).apply(raw[i]);
      if (!(Math.abs(raw[i]) <= LARGEST && Math.abs(row[i]) <= LARGEST)) {
        throw rejection(features, i, raw[i]);
      }
    }
  }

  private static Rejection rejection(Features features, int column, double value) {
    String start = "feature '" + features.columns().get(column) + "' is " + value;
    if (!Double.isFinite(value)) {
      return new Rejection(Rejection.NOT_FINITE, start + ", not a finite number");
    }
    if (Math.abs(value) > LARGEST) {
      return new Rejection(Rejection.TOO_LARGE, start + ", beyond the limit of " + LARGEST);
    }
    return new Rejection(
        Rejection.OUT_OF_DOMAIN,
        start + ", outside the domain of its transform " + features.transform(column));
  }
}
