package dev.discern.system.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.learn.BatchLearner;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.system.OnBroker;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Embeddings, on a broker with its default limit on records and in a 2 GiB heap. */
class WideIT extends OnBroker {
  @ParameterizedTest
  @CsvSource({"lda,1024,200", "qda,256,20"})
  void trainsPublishesRestoresAndScoresLikeFit(String kind, int width, int classes)
      throws Exception {
    Random random = new Random(5);
    Csv data = Blobs.draw(random, width, classes, 3000);
    // Close classes, so that posteriors are not all 0 or 1.
    data.rows()
        .forEach(
            row -> Arrays.setAll(row, j -> (double) (float) (row[j] / 20 + random.nextGaussian())));
    Traffic traffic = new Traffic(settings(kind, data, "model.kind", kind));
    BatchLearner batch = new BatchLearner(ModelSettings.plan(traffic.settings));
    Features features = FeatureSettings.features(traffic.settings);
    IntStream.range(0, 3000)
        .forEach(i -> batch.add(data.labels().get(i), Row.of(features, data.rows().get(i))));
    TrainedModel fitted =
        TrainedModel.fit(1, batch.statistics(), List.of(), traffic.settings, null);
    Csv probes = Blobs.draw(random, width, classes, 10);
    probes.rows().forEach(row -> Arrays.setAll(row, j -> random.nextGaussian() / 4));

    traffic.train(slice(data, 0, 1500));
    try (Pipeline pipeline = Pipeline.start(traffic.settings)) {
      Traffic.model(pipeline, 1500);
    }
    traffic.train(slice(data, 1500, 3000));
    try (Pipeline pipeline = Pipeline.start(elsewhere(traffic.settings))) {
      Traffic.assertSamePosteriors(Traffic.model(pipeline, 3000), fitted, probes.rows());
      traffic.observe(probes);
      Scorer scorer = fitted.classifier().scorer();
      for (var record : traffic.read(traffic.topics.predictions(), 10)) {
        scorer.score(probes.rows().get(Integer.parseInt(record.key())));
        assertThat(
                Traffic.parse(record)
                    .get("posteriors")
                    .valueStream()
                    .mapToDouble(JsonNode::asDouble)
                    .toArray())
            .containsExactly(scorer.posteriors(), within(1e-8));
      }
    }
    if (kind.equals("lda")) {
      assertThatThrownBy(() -> Pipeline.start(traffic.settings.with(Map.of("model.kind", "qda"))))
          .hasMessageContaining("only the pooled covariance");
    }
  }

  @Test
  void whatCannotFitInMemoryIsRefusedWithTheNumbers() {
    Invocation run =
        Invocation.of(
            "run", "--set", "features=e[8000]", "--set", "model.kind=qda", "--set", "http.port=0");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err())
        .containsPattern("2 classes of 8000 features need about \\d+ MiB.* \\d+ MiB heap");
  }
}
