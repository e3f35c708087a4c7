package dev.discern.core.internal.candidates.trees;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One value that trees split on, cut into at most 64 bins, so that a split is a mask of 64 bits.
 * Bin 0 is a gap. A category's bin 1 holds the levels that have no bin of their own. Immutable.
 *
 * <pre>
 * text name, form | int part | doubles cuts | int levels | each: text
 * </pre>
 */
final class BinnedInput {
  static final int BINS = Long.SIZE;

  /** A level with fewer rows in the sample shares a bin. */
  private static final int LEAST_LEVEL_ROWS = 10;

  /** Cuts are quantiles of about this many rows. */
  private static final int QUANTILE_ROWS = 2500;

  private static final int DATE = 2;

  /** Enough inputs for the dates of a year. */
  private static final int DATE_LAYERS = 6;

  private static final long DAY_MILLIS = 86_400_000;

  /** 1 January 1970 was this many days after a Monday. */
  private static final int EPOCH_WEEKDAY = 3;

  final Feature.Key feature;

  /**
   * The element of an array. For a time, 0 is the time of day, 1 the day of the week and 2 the
   * date.
   */
  private final int part;

  private final double[] cuts;

  /** The cuts, without negative zeros, and infinities up to a power of two. */
  private final double[] paddedCuts;

  private final List<String> levels;
  private final Map<String, Integer> levelBins = new HashMap<>();

  private BinnedInput(Feature.Key feature, int part, double[] cuts, List<String> levels) {
    this.feature = feature;
    this.part = part;
    this.cuts = cuts;
    paddedCuts = new double[Math.max(1, 2 * Integer.highestOneBit(cuts.length))];
    Arrays.setAll(paddedCuts, i -> i < cuts.length ? cuts[i] + 0.0 : Double.POSITIVE_INFINITY);
    this.levels = levels;
    levels.forEach(level -> levelBins.put(level, levelBins.size() + 2));
  }

  /**
   * The inputs for some features, cut to suit the rows.
   *
   * @param layers how many inputs a value may take if one has too few bins for it
   */
  static List<BinnedInput> of(Features features, Row[] rows, int layers) {
    List<BinnedInput> inputs = new ArrayList<>();
    for (Feature feature : features.all()) {
      if (feature.categorical()) {
        addLevels(feature, 0, commonLevels(feature, rows), layers, inputs);
        continue;
      }
      if (feature.type() == Feature.Type.TIME) {
        addLevels(feature, DATE, commonLevels(feature, rows), DATE_LAYERS, inputs);
      }
      for (int part = 0;
          part < (feature.type() == Feature.Type.TIME ? 2 : feature.width());
          part++) {
        double[] cuts = cuts(values(feature, part, rows), layers * (BINS - 2));
        int needed = Math.max(1, (cuts.length + BINS - 3) / (BINS - 2));
        for (int layer = 0; layer < needed; layer++) {
          double[] own = new double[(cuts.length - layer + needed - 1) / needed];
          for (int i = 0; i < own.length; i++) {
            own[i] = cuts[layer + i * needed];
          }
          inputs.add(new BinnedInput(feature.key(), part, own, List.of()));
        }
      }
    }
    return inputs;
  }

  private static void addLevels(
      Feature feature, int part, List<String> common, int layers, List<BinnedInput> inputs) {
    for (int from = 0; from < Math.min(common.size(), layers * (BINS - 2)); from += BINS - 2) {
      List<String> levels = common.subList(from, Math.min(common.size(), from + BINS - 2));
      inputs.add(new BinnedInput(feature.key(), part, new double[0], List.copyOf(levels)));
    }
  }

  /**
   * A time that is a date alone is also a level, so that a holiday or a storm can be told from
   * other days. A level implies no trend, since a date that the trees have not seen counts as an
   * ordinary day.
   */
  private static @Nullable String level(Row row, Feature feature) {
    if (feature.categorical()) {
      return row.level(feature);
    }
    double millis = row.numbers()[feature.offset()];
    return millis % DAY_MILLIS == 0 ? Long.toString((long) millis / DAY_MILLIS) : null;
  }

  /** Finds one feature in row after row. Rows nearly always share their features with the last. */
  static final class Locator {
    private final Feature.Key key;
    private @Nullable Features features;
    private @Nullable Feature found;

    Locator(Feature.Key key) {
      this.key = key;
    }

    @SuppressWarnings("ReferenceEquality")
    @Nullable Feature in(Row row) {
      if (row.features() != features) {
        features = row.features();
        found = features.find(key);
      }
      return found;
    }
  }

  private static List<String> commonLevels(Feature feature, Row[] rows) {
    Locator locator = new Locator(feature.key());
    Map<String, Integer> counts = new HashMap<>();
    for (Row row : rows) {
      Feature own = locator.in(row);
      String level = own == null ? null : level(row, own);
      if (level != null) {
        counts.merge(level, 1, Integer::sum);
      }
    }
    return counts.entrySet().stream()
        .filter(level -> level.getValue() >= LEAST_LEVEL_ROWS)
        .sorted(
            Map.Entry.<String, Integer>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** The sorted values of evenly spaced rows, without gaps. */
  private static double[] values(Feature feature, int part, Row[] rows) {
    Locator locator = new Locator(feature.key());
    int stride = 1 + rows.length / QUANTILE_ROWS;
    double[] values = new double[rows.length / stride + 1];
    int count = 0;
    for (int i = 0; i < rows.length; i += stride) {
      Feature own = locator.in(rows[i]);
      values[count] = own == null ? Double.NaN : number(rows[i], own, part);
      count += Double.isNaN(values[count]) ? 0 : 1;
    }
    Arrays.sort(values, 0, count);
    return Arrays.copyOf(values, count);
  }

  /** Midpoints between values, at even quantiles. A very common value counts as one bin's worth. */
  private static double[] cuts(double[] sorted, int most) {
    int[] ends =
        IntStream.rangeClosed(1, sorted.length)
            .filter(i -> i == sorted.length || sorted[i] > sorted[i - 1])
            .toArray();
    double[] mass = new double[ends.length];
    double cap = ends.length <= most + 1 ? 1 : Math.max(1, (double) sorted.length / most / 2);
    Arrays.setAll(mass, i -> Math.min(cap, ends[i] - (i == 0 ? 0 : ends[i - 1])));
    double step = Arrays.stream(mass).sum() / (most + 1);
    double[] cuts = new double[most];
    int count = 0;
    double passed = 0;
    for (int i = 0; i < ends.length - 1 && count < most; i++) {
      passed += mass[i];
      if (passed >= (count + 1) * step) {
        cuts[count++] = sorted[ends[i] - 1] / 2 + sorted[ends[i]] / 2;
      }
    }
    return Arrays.copyOf(cuts, count);
  }

  private static double number(Row row, Feature feature, int part) {
    if (feature.type() != Feature.Type.TIME) {
      return part < feature.width() ? row.numbers()[feature.offset() + part] : Double.NaN;
    }
    double millis = row.numbers()[feature.offset()];
    if (Double.isNaN(millis)) {
      return millis;
    }
    return part == 0
        ? (double) Math.floorMod((long) millis, DAY_MILLIS)
        : Math.floorMod(Math.floorDiv((long) millis, DAY_MILLIS) + EPOCH_WEEKDAY, 7);
  }

  boolean ordered() {
    return levels.isEmpty();
  }

  int bins() {
    return 2 + cuts.length + levels.size();
  }

  /**
   * @param own this input's feature among the row's, or null if the row lacks it
   */
  int bin(Row row, @Nullable Feature own) {
    if (own == null) {
      return 0;
    }
    if (own.categorical() || (own.type() == Feature.Type.TIME && part == DATE)) {
      String level = level(row, own);
      return level == null ? 0 : levelBins.getOrDefault(level, 1);
    }
    double value = number(row, own, part);
    if (Double.isNaN(value)) {
      return 0;
    }
    int below = 0;
    // The bisection steps by the sign of a difference, because a comparison would be mispredicted
    // every other time.
    for (int step = paddedCuts.length / 2; step > 0; step >>= 1) {
      below +=
          step & (int) (Double.doubleToRawLongBits(paddedCuts[below + step - 1] - value) >> 63);
    }
    return 1 + below;
  }

  /** The bin of every row. */
  byte[] bins(Row[] rows) {
    byte[] bins = new byte[rows.length];
    Locator locator = new Locator(feature);
    for (int i = 0; i < rows.length; i++) {
      bins[i] = (byte) bin(rows[i], locator.in(rows[i]));
    }
    return bins;
  }

  void write(ByteWriter out) {
    out.putText(feature.name()).putText(feature.form()).putInt(part).putDoubles(cuts);
    out.putInt(levels.size());
    levels.forEach(out::putText);
  }

  static BinnedInput read(ByteReader in) {
    Feature.Key feature = new Feature.Key(in.getText(), in.getText());
    int part = in.getInt() & Integer.MAX_VALUE;
    double[] cuts = in.getDoubles();
    String[] levels = new String[in.getCount(Integer.BYTES)];
    Arrays.setAll(levels, i -> in.getText());
    return new BinnedInput(feature, part, cuts, List.of(levels));
  }
}
