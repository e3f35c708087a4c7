package dev.discern.streams.internal.quality;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.linalg.Packed;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.moments.Spread;
import dev.discern.core.internal.quality.Tally;
import dev.discern.formats.internal.quality.TallyJson;
import dev.discern.streams.internal.report.Item;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/** What recent observations say before their labels come. */
final class Estimates {
  /** Observations count half after this many more. */
  private static final double HALF_LIFE_ROWS = 1000;

  /** Calibration looks back over whole windows until it has this many outcomes. */
  private static final int CALIBRATION_OUTCOMES = 5000;

  /** A bin's correction is half trusted at this many outcomes. */
  private static final double TRUST = 20;

  private static final int MOST_POINTS = 200;

  private final Deque<Item.Point> points = new ArrayDeque<>();

  /** By bin of confidence: past accuracy less past confidence. */
  private final double[] corrections = new double[Tally.BINS];

  private final double[] sums;
  private double rows;
  private double predictions;
  private double errors;
  private double checked;
  private double outliers;

  Estimates(int dimension) {
    sums = new double[dimension];
  }

  /** Returns the errors to expect among these predictions. */
  double add(Item.Watched watched) {
    double expected = 0;
    double count = 0;
    for (int b = 0; b < Tally.BINS; b++) {
      double n = watched.predictions()[b];
      expected += Math.max(0, Math.min(n, n - watched.confidences()[b] - n * corrections[b]));
      count += n;
    }
    double kept = Math.pow(2, -count / HALF_LIFE_ROWS);
    predictions = kept * predictions + count;
    errors = kept * errors + expected;
    rows = kept * rows + watched.rows();
    Packed.scale(sums, kept);
    Packed.addScaled(sums, 1, watched.sums());
    double keptChecks = Math.pow(2, -watched.checked() / HALF_LIFE_ROWS);
    checked = keptChecks * checked + watched.checked();
    outliers = keptChecks * outliers + watched.outliers();
    return expected;
  }

  void add(Item.Point point) {
    Quality.keep(points, point, MOST_POINTS);
  }

  void calibrate(Collection<Period> newestFirst) {
    Tally past = new Tally();
    long outcomes = 0;
    for (Iterator<Period> windows = newestFirst.iterator();
        windows.hasNext() && outcomes < CALIBRATION_OUTCOMES; ) {
      Tally tally = windows.next().tally;
      Packed.addScaled(past.sums(), 1, tally.sums());
      outcomes += tally.confusion().outcomes();
    }
    for (int b = 0; b < Tally.BINS; b++) {
      Tally.Bin bin = past.calibration(b);
      corrections[b] =
          bin.outcomes() <= 0
              ? 0
              : (bin.accuracy() - bin.confidence()) * bin.outcomes() / (bin.outcomes() + TRUST);
    }
  }

  /**
   * @param trained the moments that the observations are set against
   */
  ObjectNode json(List<String> names, MomentSet trained) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    TallyJson.put(json, "expectedErrorRate", errors / predictions);
    json.put("blindToLabelChanges", true);
    TallyJson.put(json, "outlierShare", outliers / checked);
    ObjectNode shift = json.putObject("shift");
    if (rows > 0 && !trained.classes().isEmpty()) {
      Spread spread = Spread.of(trained);
      for (int j = 0; j < sums.length; j++) {
        double mean = spread.means()[j];
        boolean constant = spread.variances()[j] <= 1e-24 * mean * mean;
        TallyJson.put(
            shift,
            names.get(j),
            constant ? Double.NaN : (sums[j] / rows - mean) / Math.sqrt(spread.variances()[j]));
      }
    }
    ArrayNode plane = json.putArray("points");
    points.forEach(
        point ->
            plane
                .addObject()
                .put("class", point.predicted())
                .put("x", (float) clip(point.x()))
                .put("y", (float) clip(point.y())));
    return json;
  }

  private static double clip(double coordinate) {
    return Math.abs(coordinate) < 1e30 ? coordinate : 1e30;
  }
}
