package dev.discern.system.faults;

import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Makes up the input, one id at a time. Observations are of three classes that overlap, so models
 * err on them and disagree. Whole examples are of two classes so remote that every model gets them
 * right, which makes their outcomes known although no topic records them.
 */
final class Stories {
  private static final List<String> CLASSES = List.of("a", "b", "c", "east", "west");
  private static final double[] CENTRES = {-1, 0, 1, 40, -40};
  private static final int OVERLAPPING = 3;

  /** A record for the labels topic, or else for the observations topic. */
  record Line(boolean labels, String key, String value) {}

  private final Random random;
  private final int width;
  private final boolean raw;
  private final String prefix;
  private long ids;

  Stories(long seed, Scenario scenario, String prefix) {
    random = new Random(seed);
    width = scenario.width();
    raw = scenario.isRaw();
    this.prefix = prefix;
  }

  /** An observation of any class, and its label. The first model is made of these. */
  List<Line> opening() {
    int k = (int) (ids % CLASSES.size());
    String id = prefix + ids++;
    return List.of(new Line(false, id, "{" + features(k) + "}"), label(id, k));
  }

  /** The records of the next id, in the order in which to send them. */
  List<Line> next() {
    String id = prefix + ids++;
    int k = random.nextInt(OVERLAPPING);
    Line seen = new Line(false, id, "{" + features(k) + "}");
    Line right = label(id, k);
    Line wrong = label(id, (k + 1) % OVERLAPPING);
    Line withdrawal = new Line(true, id, null);
    return switch (random.nextInt(20)) {
      case 0 -> List.of(new Line(false, id, random.nextBoolean() ? "{\"x\":" : "{\"y\":1}"));
      case 1 -> List.of(new Line(true, id, "not a label"), seen);
      case 2, 3 -> List.of(right, seen);
      case 4 -> List.of(seen, right, right);
      case 5 -> List.of(seen, wrong, right);
      case 6 -> List.of(wrong, right, seen);
      case 7 -> List.of(seen, wrong, withdrawal);
      case 8 -> List.of(wrong, seen, withdrawal, right);
      case 9 -> List.of(example(null));
      case 10 -> List.of(example(random.nextBoolean() ? id : "a key that is no id"));
      case 11, 12, 13, 14 -> List.of(seen, right);
      default -> List.of(seen);
    };
  }

  private Line example(String key) {
    int k = OVERLAPPING + random.nextInt(2);
    return new Line(true, key, "{" + features(k) + ",\"label\":\"" + CLASSES.get(k) + "\"}");
  }

  private static Line label(String id, int k) {
    return new Line(true, id, "{\"label\":\"" + CLASSES.get(k) + "\"}");
  }

  private String features(int k) {
    double centre = k < OVERLAPPING ? 2 * CENTRES[k] / Math.sqrt(width) : CENTRES[k];
    double[] row = new double[width];
    Arrays.setAll(row, j -> Math.rint(1000 * (centre + random.nextGaussian())) / 1000);
    return "\"x\":" + Arrays.toString(row) + (raw ? rawFields(k) : "");
  }

  /** A number with gaps of three kinds, and a category with few common and many rare levels. */
  private String rawFields(int k) {
    String amount =
        switch (random.nextInt(10)) {
          case 0 -> "";
          case 1 -> ",\"amount\":null";
          case 2 -> ",\"amount\":\"NA\"";
          default -> ",\"amount\":" + random.nextInt(100 + 20 * k);
        };
    long shop = k + (long) Math.pow(5000, Math.pow(random.nextDouble(), 2));
    return amount + (random.nextInt(10) == 0 ? "" : ",\"shop\":\"s" + shop + "\"");
  }
}
