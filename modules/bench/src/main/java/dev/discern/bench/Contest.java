package dev.discern.bench;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** Contenders that take turns, and the table of their rates. -Donly picks some by name. */
final class Contest {
  private final Map<String, Callable<Double>> contenders = new LinkedHashMap<>();
  private final Map<String, String> divisors = new LinkedHashMap<>();

  static boolean isChosen(String name) {
    return name.matches(System.getProperty("only", ".*"));
  }

  /**
   * @param setUp runs once if the contender is chosen, and returns what measures its rate
   */
  Contest add(String name, Callable<Callable<Double>> setUp) throws Exception {
    if (isChosen(name)) {
      contenders.put(name, setUp.call());
    }
    return this;
  }

  /** Adds a column that divides every rate by that of the contender. */
  Contest divideBy(String heading, String name) {
    if (contenders.containsKey(name)) {
      divisors.put("÷ " + heading, name);
    }
    return this;
  }

  void run(String title) throws Exception {
    Map<String, double[]> rates = Figures.interleave(contenders);
    Figures.heading(
        Stream.concat(Stream.of(title, "Records/s"), divisors.keySet().stream())
            .toArray(String[]::new));
    rates.forEach(
        (name, own) ->
            Figures.row(
                Stream.concat(
                        Stream.of(name, Figures.median(own)),
                        divisors.values().stream()
                            .map(peer -> Figures.ratio(own, requireNonNull(rates.get(peer)))))
                    .toArray()));
  }
}
