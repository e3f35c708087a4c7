package dev.discern.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.model.Pmml;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import dev.discern.testing.Project;
import java.io.ByteArrayInputStream;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jpmml.evaluator.Evaluator;
import org.jpmml.evaluator.EvaluatorUtil;
import org.jpmml.evaluator.LoadingModelEvaluatorBuilder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Exported models, scored by JPMML. */
class PmmlTest {
  private static TrainedModel fit(Csv data, Map<String, String> given) {
    Settings settings =
        Settings.of(Map.of("features", String.join(",", data.columns()))).with(given);
    MomentSet set = new MomentSet(data.columns().size());
    for (int i = 0; i < data.rows().size(); i++) {
      set.add(data.labels().get(i), data.rows().get(i));
    }
    return TrainedModel.fit(1, set, settings);
  }

  private static Evaluator export(TrainedModel model) throws Exception {
    StringWriter out = new StringWriter();
    Pmml.write(model, out);
    return new LoadingModelEvaluatorBuilder()
        .load(new ByteArrayInputStream(out.toString().getBytes(UTF_8)))
        .build();
  }

  private static Map<String, ?> score(Evaluator evaluator, List<String> names, List<?> values) {
    Map<String, Object> arguments = new HashMap<>();
    IntStream.range(0, names.size()).forEach(j -> arguments.put(names.get(j), values.get(j)));
    return EvaluatorUtil.decodeAll(evaluator.evaluate(arguments));
  }

  private static double[] posteriors(Map<String, ?> result, List<String> classes) {
    return classes.stream()
        .mapToDouble(label -> (Double) result.get("probability(" + label + ")"))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"iris", "pima", "vehicle"})
  void agreesWithR(String name) throws Exception {
    Path reference = Project.shared("reference/" + name);
    Evaluator evaluator =
        export(fit(Csv.labelled(reference.resolve("train.csv")), Map.of("model.shrinkage", "0")));
    Csv test = Csv.labelled(reference.resolve("test.csv"));
    Csv answers = Csv.numbers(reference.resolve("lda.csv"));
    for (int i = 0; i < test.rows().size(); i++) {
      Map<String, ?> result =
          score(evaluator, test.columns(), Arrays.stream(test.rows().get(i)).boxed().toList());
      assertThat(posteriors(result, answers.columns()))
          .containsExactly(answers.rows().get(i), within(1e-8));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void keepsTransformsArraysCategoriesAndAwkwardNames(int classes) throws Exception {
    List<String> labels = List.of("<a> & \"b\"", "1", "größe 😀");
    List<String> levels = List.of("red", "<green>", "blue & grey");
    Settings settings =
        Settings.of(
            Map.of(
                "features", "colour,v[2],a<b,log(a<b),c,d,e,flat",
                "feature.colour.levels", String.join(",", levels),
                "feature.v.transform", "sqrt",
                "feature.a<b.transform", "log",
                "feature.c.transform", "boxcox:-0.5",
                "feature.d.transform", "boxcox:0",
                "feature.e.transform", "standardise:-20,3",
                "model.priors", "equal"));
    List<String> inputs =
        List.of("colour", "v[0]", "v[1]", "a<b", "log(a<b)", "c", "d", "e", "flat");
    Features features = RecordSettings.features(settings);
    Random random = new Random(1);
    MomentSet set = new MomentSet(features.dimension());
    List<List<Object>> records = new ArrayList<>();
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < 90; i++) {
      int level = (random.nextInt(2) + i % classes) % 3;
      List<Object> values = new ArrayList<>(List.of(levels.get(level)));
      double[] row = new double[features.dimension()];
      row[0] = level == 1 ? 1 : 0;
      row[1] = level == 2 ? 1 : 0;
      for (int j = 2; j < row.length; j++) {
        double value = j == row.length - 1 ? 7 : 20 + i % classes + 2 * random.nextGaussian();
        values.add(value);
        row[j] = features.transform(j).apply(value);
      }
      set.add(labels.get(i % classes), row);
      records.add(values);
      rows.add(row);
    }
    TrainedModel model = TrainedModel.fit(1, set, settings);
    Evaluator evaluator = export(model);
    Scorer scorer = model.classifier().scorer();
    for (int i = 0; i < rows.size(); i++) {
      scorer.score(rows.get(i));
      Map<String, ?> result = score(evaluator, inputs, records.get(i));
      assertThat(posteriors(result, scorer.classes()))
          .containsExactly(scorer.posteriors(), within(1e-10));
      assertThat(result.get("label")).isEqualTo(scorer.label());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "model.kind, qda, Only plain LDA without costs",
    "model.kind, auto, Only plain LDA without costs",
    "model.rule, predictive, Only plain LDA without costs",
    "model.costs, c0>c1:5, Only plain LDA without costs",
    "features, 'a\tb,c', control character"
  })
  void refusesWhatItCannotExpress(String key, String value, String message) {
    TrainedModel model = fit(Blobs.draw(new Random(1), 2, 2, 40), Map.of(key, value));
    StringWriter out = new StringWriter();
    assertThatThrownBy(() -> Pmml.write(model, out))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
    assertThat(out.toString()).isEmpty();
  }
}
