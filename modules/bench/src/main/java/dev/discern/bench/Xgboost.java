package dev.discern.bench;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.jspecify.annotations.Nullable;

/**
 * XGBoost as a careful user would run it: native categories and gaps, a small rate, and the number
 * of trees chosen on a fifth of the training rows before it is fitted to them all.
 */
final class Xgboost {
  private static final int MOST_TREES = 1000;
  private static final int PATIENCE = 30;
  private static final int LEAST_LEVEL_ROWS = 10;
  private static final double DAY_MILLIS = 86_400_000;

  private static final Map<String, Object> PARAMETERS =
      Map.of(
          "objective",
          "binary:logistic",
          "tree_method",
          "hist",
          "eta",
          0.05,
          "max_depth",
          6,
          "subsample",
          0.8,
          "colsample_bytree",
          0.8,
          "nthread",
          1,
          "eval_metric",
          "logloss",
          "silent",
          1,
          "verbosity",
          0);

  private final List<ToDoubleFunction<Row>> columns = new ArrayList<>();
  private final List<String> types = new ArrayList<>();
  private final String positive;

  private Xgboost(LabelledRows train, String positive) {
    this.positive = positive;
    for (Feature feature : train.rows().get(0).features().all()) {
      if (feature.categorical()) {
        addCategory(row -> row.level(feature), train);
      } else if (feature.type() == Feature.Type.TIME) {
        add("q", row -> row.numbers()[feature.offset()] / DAY_MILLIS);
        add("q", row -> row.numbers()[feature.offset()] / DAY_MILLIS % 1);
        add("q", row -> row.numbers()[feature.offset()] / DAY_MILLIS % 7);
        // Discern's trees also take a date without a time of day as a level.
        addCategory(
            row -> {
              double days = row.numbers()[feature.offset()] / DAY_MILLIS;
              return days % 1 == 0 ? String.valueOf(days) : null;
            },
            train);
      } else {
        IntStream.range(0, feature.width())
            .forEach(j -> add("q", row -> row.numbers()[feature.offset() + j]));
      }
    }
  }

  /** Rare levels share the code 0. */
  private void addCategory(Function<Row, @Nullable String> levels, LabelledRows train) {
    Map<String, Integer> counts = new HashMap<>();
    Map<String, Integer> codes = new HashMap<>();
    for (Row row : train.rows()) {
      String level = levels.apply(row);
      if (level != null && counts.merge(level, 1, Integer::sum) == LEAST_LEVEL_ROWS) {
        codes.put(level, codes.size() + 1);
      }
    }
    add(
        "c",
        row -> levels.apply(row) == null ? Double.NaN : codes.getOrDefault(levels.apply(row), 0));
  }

  private void add(String type, ToDoubleFunction<Row> column) {
    types.add(type);
    columns.add(column);
  }

  /** The posterior of the positive class for each test row. */
  static double[] posteriors(LabelledRows train, LabelledRows test, String positive)
      throws XGBoostError {
    Xgboost peer = new Xgboost(train, positive);
    DMatrix most = peer.matrix(train, i -> i % 5 != 0);
    DMatrix held = peer.matrix(train, i -> i % 5 == 0);
    Booster trial =
        XGBoost.train(
            most, PARAMETERS, MOST_TREES, Map.of("held", held), null, null, null, PATIENCE);
    String best = trial.getAttr("best_iteration");
    int trees = best == null ? MOST_TREES : Integer.parseInt(best) + 1;
    Booster whole =
        XGBoost.train(peer.matrix(train, i -> true), PARAMETERS, trees, Map.of(), null, null);
    return Arrays.stream(whole.predict(peer.matrix(test, i -> true)))
        .mapToDouble(one -> one[0])
        .toArray();
  }

  private DMatrix matrix(LabelledRows data, IntPredicate taken) throws XGBoostError {
    int[] rows = IntStream.range(0, data.size()).filter(taken).toArray();
    float[] values = new float[rows.length * columns.size()];
    float[] labels = new float[rows.length];
    for (int i = 0; i < rows.length; i++) {
      labels[i] = data.labels().get(rows[i]).equals(positive) ? 1 : 0;
      for (int j = 0; j < columns.size(); j++) {
        values[i * columns.size() + j] =
            (float) columns.get(j).applyAsDouble(data.rows().get(rows[i]));
      }
    }
    DMatrix matrix = new DMatrix(values, rows.length, columns.size(), Float.NaN);
    matrix.setLabel(labels);
    matrix.setFeatureTypes(types.toArray(String[]::new));
    return matrix;
  }
}
