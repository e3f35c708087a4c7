package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.predictions.PredictionWriter;
import dev.discern.formats.internal.records.RecordReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToIntFunction;

/** Discern's own JSON scanner and number writer, beside streaming Jackson with its fast doubles. */
final class JsonBench {
  private static final int RECORDS = 1_000_000;

  private JsonBench() {}

  static void run() throws Exception {
    Population population = new Population(16, 5);
    Workload workload = Workload.of(population, i -> i % 5);
    Settings settings = population.settings().with(ModelSettings.KIND, "qda");
    PredictionWriter writer =
        new PredictionWriter(
            TrainedModel.fit(1, population.moments(population.rows(5000)), settings), settings);
    // Jackson reads what the scanner declines, and this constructor gives it everything.
    Constructor<RecordReader> choosing =
        RecordReader.class.getDeclaredConstructor(Settings.class, boolean.class);
    choosing.setAccessible(true);
    RecordReader scanner = new RecordReader(settings);
    RecordReader jackson = choosing.newInstance(settings, false);
    String id = new String(Rig.randomId(0), UTF_8);
    ToIntFunction<Row> own = row -> writer.predict(id, row, null).length;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    JsonGenerator json = Json.FACTORY.createGenerator(out);
    ToIntFunction<Row> generator = row -> generate(id, writer.score(row), json, out).length;

    Map<String, Callable<Double>> contenders = new LinkedHashMap<>();
    contenders.put("Discern's scanner and writer", () -> nanos(workload, scanner, own));
    contenders.put("Jackson reads", () -> nanos(workload, jackson, own));
    contenders.put("Jackson writes", () -> nanos(workload, scanner, generator));
    contenders.put("Jackson does both", () -> nanos(workload, jackson, generator));
    Map<String, double[]> nanos = Figures.interleave(contenders);
    Figures.heading("Read, score and write", "ns a record");
    nanos.forEach((name, rounds) -> Figures.row(name, Figures.median(rounds)));
  }

  private static double nanos(Workload workload, RecordReader reader, ToIntFunction<Row> writer) {
    long start = System.nanoTime();
    long bytes = 0;
    for (int i = 0; i < RECORDS; i++) {
      reader.read(workload.observation(i));
      bytes += writer.applyAsInt(reader.row());
    }
    return bytes == 0 ? Double.NaN : (double) (System.nanoTime() - start) / RECORDS;
  }

  private static byte[] generate(
      String id, Scorer scored, JsonGenerator json, ByteArrayOutputStream out) {
    out.reset();
    try {
      json.writeStartObject();
      json.writeStringField("id", id);
      json.writeStringField("class", scored.label());
      json.writeObjectFieldStart("posteriors");
      for (int k = 0; k < scored.classes().size(); k++) {
        json.writeNumberField(scored.classes().get(k), scored.posteriors()[k]);
      }
      json.writeEndObject();
      json.writeNumberField("model", 1);
      json.writeEndObject();
      json.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }
}
