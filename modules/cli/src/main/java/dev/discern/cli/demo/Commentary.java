package dev.discern.cli.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Prints a sample of the predictions beside the truth. */
final class Commentary {
  private static final int ROWS_A_LINE = 50;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Satellite satellite;
  private final PrintWriter out;
  private long scored;
  private long errors;

  Commentary(Satellite satellite, PrintWriter out) {
    this.satellite = satellite;
    this.out = out;
  }

  void add(@Nullable String id, String json) throws IOException {
    String truth = satellite.truth(id);
    if (truth == null) {
      return; // The user sent this one.
    }
    JsonNode prediction = JSON.readTree(json);
    String predicted = prediction.path("class").asText();
    errors += predicted.equals(truth) ? 0 : 1;
    if (scored++ % ROWS_A_LINE == 0) {
      out.printf(
          Locale.ROOT,
          "model %-4d predicted %-20s p=%.3f  actual %-20s error rate %.1f%% of %d%n",
          prediction.path("model").asLong(),
          predicted,
          prediction.path("posteriors").path(predicted).asDouble(),
          truth,
          100.0 * errors / scored,
          scored);
      out.flush();
    }
  }
}
