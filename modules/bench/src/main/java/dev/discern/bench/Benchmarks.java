package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the benchmarks that are named, or all, one after the other, and prints Markdown tables. */
public final class Benchmarks {
  private interface Suite {
    void run() throws Exception;
  }

  private Benchmarks() {}

  public static void main(String[] args) throws Exception {
    Map<String, Suite> suites = new LinkedHashMap<>();
    suites.put("kernels", KernelBench::run);
    suites.put("tables", TableBench::run);
    suites.put("late-labels", LateLabelsBench::run);
    suites.put("drift", DriftBench::run);
    suites.put("loop", LoopBench::run);
    suites.put("throughput", ThroughputBench::run);
    suites.put("state", StateBench::run);
    suites.put("scaling", ScalingBench::run);
    suites.put("json", JsonBench::run);
    suites.put("latency", LatencyBench::run);
    suites.put("http", HttpBench::run);
    suites.put("wide", WideBench::run);
    suites.put("growth", GrowthBench::run);
    List<String> chosen = args.length == 0 ? List.copyOf(suites.keySet()) : List.of(args);
    if (!suites.keySet().containsAll(chosen)) {
      System.err.println("The benchmarks are " + String.join(", ", suites.keySet()));
      System.exit(2);
    }
    for (String name : chosen) {
      System.out.printf("%n## %s%n", name);
      requireNonNull(suites.get(name)).run();
    }
    System.exit(0);
  }
}
