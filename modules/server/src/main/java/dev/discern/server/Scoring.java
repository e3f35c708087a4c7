package dev.discern.server;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import io.javalin.http.Context;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Scores the records of a request, as the pipeline would, and remembers nothing of them. */
final class Scoring {
  private final RecordScorer.Pool scorers;
  private final Supplier<@Nullable TrainedModel> models;

  Scoring(Settings settings, Supplier<@Nullable TrainedModel> models) {
    this.models = models;
    scorers = new RecordScorer.Pool(settings);
  }

  void answer(Context http, byte[] body) throws IOException {
    TrainedModel model = models.get();
    if (model == null) {
      throw Refusal.noModel(503);
    }
    try (RecordScorer scorer = scorers.borrow()) {
      UnaryOperator<byte[]> predict =
          record -> {
            scorer.readObservation(record);
            return scorer.predict(model, scorer.reader().id());
          };
      http.contentType("application/json");
      if (JsonElements.isArray(body)) {
        answerEach(http, body, predict);
      } else {
        http.result(predict.apply(body));
      }
    } catch (Rejection rejection) {
      throw Refusal.of(rejection);
    }
  }

  /**
   * The answer can be far larger than the request, so it is streamed, once the syntax is known
   * good.
   */
  private static void answerEach(Context http, byte[] body, UnaryOperator<byte[]> predict)
      throws IOException {
    JsonElements.check(body);
    OutputStream out = new BufferedOutputStream(http.outputStream());
    out.write('[');
    JsonElements.forEach(
        body,
        (index, from, to) -> {
          if (index > 0) {
            out.write(',');
          }
          try {
            out.write(predict.apply(Arrays.copyOfRange(body, from, to)));
          } catch (Rejection rejection) {
            out.write(Refusal.of(rejection).json());
          }
        });
    out.write(']');
    out.flush();
  }
}
