package dev.discern.bench;

import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * {@code init} and {@code fit} on the first 70% of every two-class table in a folder
 * (-Dtables=DIR), beside XGBoost. The label is {@code class}, and the measures are of the rarer
 * class in the rest.
 */
final class TableBench {
  private record Ranking(double auc, double averagePrecision, double logLoss) {
    static Ranking of(double[] posteriors, List<String> labels, String positive) {
      NavigableMap<Double, int[]> ties = new TreeMap<>();
      double loss = 0;
      for (int i = 0; i < posteriors.length; i++) {
        boolean hit = labels.get(i).equals(positive);
        ties.computeIfAbsent(posteriors[i], unused -> new int[2])[hit ? 1 : 0]++;
        loss -= Math.log(Math.max(1e-15, hit ? posteriors[i] : 1 - posteriors[i]));
      }
      double hits = 0;
      double misses = 0;
      double area = 0;
      double precisions = 0;
      for (int[] tie : ties.descendingMap().values()) {
        area += tie[0] * (hits + tie[1] / 2.0);
        hits += tie[1];
        misses += tie[0];
        precisions += tie[1] * hits / (hits + misses);
      }
      return new Ranking(area / hits / misses, precisions / hits, loss / posteriors.length);
    }

    String text() {
      return String.format(Locale.ROOT, "%.3f / %.3f / %.3f", auc, averagePrecision, logLoss);
    }
  }

  private TableBench() {}

  static void run() throws Exception {
    List<Path> tables = LabelledRows.files("tables");
    Figures.heading(
        "Table",
        "XGBoost: AUC / average precision / log loss",
        "Discern",
        "XGBoost, s",
        "Discern, s");
    for (Path table : tables) {
      Path folder = Files.createTempDirectory("discern-table");
      try {
        compare(table, folder);
      } finally {
        org.apache.kafka.common.utils.Utils.delete(folder.toFile());
      }
    }
  }

  private static void compare(Path table, Path folder) throws Exception {
    List<String> lines = LabelledRows.lines(table);
    int split = 1 + (lines.size() - 1) * 7 / 10;
    Path trainFile = Files.write(folder.resolve("train.csv"), lines.subList(0, split));
    Path testFile =
        Files.write(
            folder.resolve("test.csv"),
            Stream.concat(Stream.of(lines.get(0)), lines.stream().skip(split)).toList());
    Path config =
        Files.writeString(
            folder.resolve("discern.properties"),
            Build.TODAY.run("init", trainFile, "--label", "class"));
    long start = System.nanoTime();
    Build.TODAY.run("fit", trainFile, "--config", config, "--out", folder.resolve("model.json"));
    double ownSeconds = (double) (System.nanoTime() - start) / 1e9;

    TrainedModel model = ModelFile.read(folder.resolve("model.json"));
    Settings settings = model.settings().with(Map.of("label.field", "class"));
    LabelledRows train = LabelledRows.read(trainFile, settings, Integer.MAX_VALUE);
    LabelledRows test = LabelledRows.read(testFile, settings, Integer.MAX_VALUE);
    Scorer scorer = model.classifier().scorer();
    int rarer =
        2 * Collections.frequency(train.labels(), scorer.classes().get(0)) < train.size() ? 0 : 1;
    String positive = scorer.classes().get(rarer);
    double[] own = new double[test.size()];
    for (int i = 0; i < own.length; i++) {
      scorer.score(test.rows().get(i));
      own[i] = scorer.posteriors()[rarer];
    }
    start = System.nanoTime();
    double[] peer = Xgboost.posteriors(train, test, positive);
    double peerSeconds = (double) (System.nanoTime() - start) / 1e9;
    Figures.row(
        LabelledRows.name(table),
        Ranking.of(peer, test.labels(), positive).text(),
        Ranking.of(own, test.labels(), positive).text(),
        peerSeconds,
        ownSeconds);
  }
}
