package dev.discern.core.internal.features;

import dev.discern.core.InputException;
import dev.discern.core.internal.linalg.Kernels;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns the values of one record, from whatever source, into a checked {@link Row}. A caller puts
 * every feature and then builds. It reuses its arrays, and serves one thread.
 */
public final class RowBuilder {
  /**
   * The largest accepted magnitude. It is beyond any measurement, and below the largest float,
   * which often stands for "no value".
   */
  private static final double LARGEST = 1e30;

  /** Longer levels are told apart by their beginnings, which bounds the memory that one takes. */
  private static final int LONGEST_LEVEL = 256;

  private final Features features;
  private final double[] numbers;
  private final @Nullable String[] levels;
  private final Row untransformed;
  private final Row row;

  /** For each feature, those of its sentinels that can stand among a row's numbers. */
  private final double[][] sentinels;

  /** Whether numbers go into the row as they are. */
  private final boolean plain;

  public RowBuilder(Features features) {
    this.features = features;
    numbers = new double[features.dimension()];
    levels = new String[features.categories()];
    untransformed = new Row(features, numbers, levels);
    row = new Row(features, new double[numbers.length], levels);
    sentinels = features.all().stream().map(this::numericSentinels).toArray(double[][]::new);
    plain =
        features.all().stream()
            .allMatch(one -> one.transform().isNone() && one.sentinels().isEmpty());
  }

  /** Throws {@link InputException} for a default that its feature cannot take. */
  public static void checkDefaults(Features features) {
    if (features.all().stream().anyMatch(feature -> feature.defaultValue() != null)) {
      features.all().forEach(new RowBuilder(features)::checkDefault);
    }
  }

  private double[] numericSentinels(Feature feature) {
    return feature.sentinels().stream()
        .filter(text -> !feature.categorical())
        .mapToDouble(
            text ->
                feature.type() == Feature.Type.TIME
                    ? Times.parse(text, features.dateOrder())
                    : Objects.requireNonNullElse(ValueText.number(text), Double.NaN))
        .toArray();
  }

  private void checkDefault(Feature feature) {
    try {
      if (putAbsent(feature) && feature.type() == Feature.Type.NUMBER) {
        transformed(feature, 0);
      }
    } catch (Rejection e) {
      throw new InputException(
          "Setting feature." + feature.name() + ".default cannot be used: " + e.getMessage(), e);
    }
  }

  /** The numbers as they were written, for a parser to fill in. NaN is a gap. */
  public double[] numbers() {
    return numbers;
  }

  /** The values that were put, before sentinels among the numbers and transforms are applied. */
  public Row untransformed() {
    return untransformed;
  }

  /** Puts the feature's default and returns true or, if it has none, puts a gap. */
  public boolean putAbsent(Feature feature) {
    String text = feature.defaultValue();
    if (text == null) {
      putGap(feature);
    } else if (feature.type() == Feature.Type.NUMBER) {
      Arrays.fill(
          numbers,
          feature.offset(),
          feature.offset() + feature.width(),
          defaultNumber(feature, text));
    } else {
      putValue(feature, text);
    }
    return text != null;
  }

  private static double defaultNumber(Feature feature, String text) {
    Double number = ValueText.number(text);
    if (number == null) {
      throw new Rejection(
          Rejection.NOT_NUMERIC,
          "feature '" + feature.name() + "' is " + Rejection.quote(text) + ", not a number");
    }
    return number;
  }

  private void putGap(Feature feature) {
    if (feature.type() == Feature.Type.CATEGORY) {
      levels[feature.offset()] = null;
    } else {
      Arrays.fill(numbers, feature.offset(), feature.offset() + feature.width(), Double.NaN);
    }
  }

  /**
   * Puts text that spells no number in one of a numeric feature's places: a gap, the default, or 1
   * and 0 for PostgreSQL's t and f.
   *
   * @return whether the settings provide for such text. If not, the caller says what is wrong.
   */
  public boolean putNonNumber(Feature feature, int index, String text) {
    numbers[index] = Double.NaN;
    if (feature.sentinels().contains(text)) {
      return true;
    }
    if (ValueText.isLetterBoolean(text)) {
      numbers[index] = text.equals("t") ? 1 : 0;
      return true;
    }
    String fallback = feature.defaultValue();
    if (ValueText.lacksNumber(text) && fallback != null) {
      numbers[index] = defaultNumber(feature, fallback);
      return true;
    }
    return ValueText.lacksNumber(text) && features.missing() == MissingPolicy.LEARN;
  }

  /**
   * Puts the value of a category or a time. Levels compare as labels do.
   *
   * @throws Rejection for text that is blank, an undeclared level or no time, unless the settings
   *     provide for it. The feature then holds a gap, so a caller that allows gaps can go on.
   */
  public void putText(Feature feature, String written) {
    String text = feature.categorical() ? Labels.spelling(written) : written.strip();
    boolean learnsGaps = features.missing() == MissingPolicy.LEARN;
    if (feature.sentinels().contains(text)) {
      putGap(feature);
    } else if (text.isEmpty() || (learnsGaps && isMarker(feature, text))) {
      if (!putAbsent(feature) && !learnsGaps) {
        throw new Rejection(Rejection.MISSING_FEATURE, "feature '" + feature.name() + "' is empty");
      }
    } else {
      try {
        putValue(feature, text);
      } catch (Rejection e) {
        putGap(feature);
        throw e;
      }
    }
  }

  /** Whether the text stands for no value. A declared level does not: NA may be North America. */
  public static boolean isMarker(Feature feature, String text) {
    if (feature.categorical()) {
      return ValueText.lacksValue(text) && !feature.levels().contains(text);
    }
    return feature.type() == Feature.Type.TIME
        ? Times.lacksTime(text)
        : ValueText.lacksNumber(text);
  }

  /** Like {@link #putText}, for text that is known to be a value, whatever it spells. */
  public void putValue(Feature feature, String text) {
    if (feature.type() == Feature.Type.TIME) {
      numbers[feature.offset()] = Times.require(feature.name(), text, features.dateOrder());
      return;
    }
    String level = Labels.among(text, feature.levels());
    int declared = feature.levels().indexOf(level);
    if (feature.type() == Feature.Type.CATEGORY) {
      levels[feature.offset()] = declared >= 0 ? level : discovered(level);
    } else if (declared < 0) {
      throw new Rejection(
          Rejection.UNKNOWN_LEVEL,
          "feature '%s' is %s, which is not in feature.%s.levels"
              .formatted(feature.name(), Rejection.quote(level), feature.name()));
    } else {
      Arrays.fill(numbers, feature.offset(), feature.offset() + feature.width(), 0);
      if (declared > 0) {
        numbers[feature.offset() + declared - 1] = 1;
      }
    }
  }

  private static String discovered(String level) {
    if (Labels.isBoolean(level)) {
      return level.toLowerCase(Locale.ROOT);
    }
    return Labels.storable(
        level.length() > LONGEST_LEVEL ? level.substring(0, LONGEST_LEVEL) : level);
  }

  /** Whether a row may have gaps. */
  public boolean allowsGaps(boolean toLearn) {
    return features.missing() == MissingPolicy.LEARN
        || (features.missing() == MissingPolicy.MARGINALISE && !toLearn);
  }

  /**
   * The row, which lasts until the next value is put, or a {@link Rejection}.
   *
   * @param toLearn whether it is to be learned, and not only scored
   */
  public Row build(boolean toLearn) {
    return buildAllowing(allowsGaps(toLearn));
  }

  /** As {@link #build}, but the caller and not the settings decides whether gaps are allowed. */
  public Row buildAllowing(boolean gaps) {
    if (plain
        && Kernels.BEST.dot(numbers, 0, numbers, 0, numbers.length) < LARGEST * LARGEST / 2
        && (levels.length == 0 || !untransformed.hasGaps())) {
      return untransformed;
    }
    boolean anyValue = false;
    for (int f = 0; f < sentinels.length; f++) {
      anyValue |= finish(features.all().get(f), sentinels[f], gaps);
    }
    if (!anyValue && features.missing() != MissingPolicy.LEARN) {
      throw new Rejection(
          Rejection.MISSING_FEATURE,
          "every feature is missing, starting with '" + features.all().get(0).name() + "'");
    }
    return row;
  }

  /** Moves one feature into the row, and returns whether it has any value. */
  private boolean finish(Feature feature, double[] ownSentinels, boolean gapsAllowed) {
    boolean anyValue = feature.type() == Feature.Type.CATEGORY && levels[feature.offset()] != null;
    for (int i = 0; i < feature.width(); i++) {
      double value = numbers[feature.offset() + i];
      // A bare NaN is a gap only where gaps may be; elsewhere it is reported as what it is.
      boolean gap = Double.isNaN(value) && (gapsAllowed || !feature.sentinels().isEmpty());
      for (double sentinel : ownSentinels) {
        gap |= value == sentinel;
      }
      row.numbers()[feature.offset() + i] = gap ? Double.NaN : transformed(feature, i);
      anyValue |= !gap;
    }
    if (!gapsAllowed && row.lacks(feature)) {
      throw new Rejection(
          Rejection.MISSING_FEATURE,
          "feature '"
              + feature.name()
              + "' has no reading; features.missing=learn takes such rows");
    }
    return anyValue;
  }

  private double transformed(Feature feature, int element) {
    double value = numbers[feature.offset() + element];
    double transformed = feature.transform().apply(value);
    if (Math.abs(value) <= LARGEST && Math.abs(transformed) <= LARGEST) {
      return transformed;
    }
    String start = "feature '" + feature.numberName(element) + "' is " + value;
    if (!Double.isFinite(value)) {
      throw new Rejection(Rejection.NOT_FINITE, start + ", not a finite number");
    }
    if (Math.abs(value) > LARGEST) {
      throw new Rejection(Rejection.TOO_LARGE, start + ", beyond the limit of " + LARGEST);
    }
    throw new Rejection(
        Rejection.OUT_OF_DOMAIN,
        start
            + ", outside the domain of its transform "
            + feature.transform()
            + (value == 0 ? "; log1p takes zeros" : ""));
  }
}
