package dev.discern.bench;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Prints tables, and sums up repeated measurements. */
final class Figures {
  /** Measured rounds, after one that warms the JVM. */
  static final int ROUNDS = Integer.getInteger("rounds", 3);

  private Figures() {}

  static void heading(String... columns) {
    System.out.println();
    row((Object[]) columns);
    System.out.println("|---".repeat(columns.length) + "|");
  }

  static void row(Object... cells) {
    System.out.println(
        Arrays.stream(cells).map(Figures::text).collect(Collectors.joining(" | ", "| ", " |")));
  }

  private static String text(Object cell) {
    return cell instanceof Double number
        ? String.format(Locale.ROOT, Math.abs(number) >= 100 ? "%,.0f" : "%.2f", number)
        : cell.toString();
  }

  static double median(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }

  /** The median of the ratios within each round. */
  static double ratio(double[] values, double[] peers) {
    return median(
        IntStream.range(0, values.length)
            .mapToDouble(round -> values[round] / peers[round])
            .toArray());
  }

  /** Runs every contender in turn, round after round. */
  static Map<String, double[]> interleave(Map<String, Callable<Double>> contenders)
      throws Exception {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    Map<String, double[]> results = new LinkedHashMap<>();
    for (int round = -1; round < ROUNDS; round++) {
      for (var contender : contenders.entrySet()) {
        System.gc();
        long compiledMs = compiler.getTotalCompilationTime();
        double result = contender.getValue().call();
        System.err.printf(
            Locale.ROOT,
            "round %d, %s: %.1f, beside %d ms of compiling%n",
            round + 1,
            contender.getKey(),
            result,
            compiler.getTotalCompilationTime() - compiledMs);
        results
                .computeIfAbsent(contender.getKey(), unused -> new double[ROUNDS])[
                Math.max(0, round)] =
            result;
      }
    }
    return results;
  }
}
