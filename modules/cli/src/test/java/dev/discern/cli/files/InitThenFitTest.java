package dev.discern.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A newcomer's three commands, with no editing between them: init, fit and predict. */
class InitThenFitTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir private Path folder;

  private static Invocation run(Object... words) {
    Invocation done = Invocation.of(words);
    assertThat(done.exit()).as(done.err()).isZero();
    return done;
  }

  private static Path sharedCase(String name) {
    return Project.shared("cases/" + name);
  }

  private Path settings() {
    return folder.resolve("settings.properties");
  }

  private Path model() {
    return folder.resolve("model.json");
  }

  private Invocation init(Path data, String label) throws IOException {
    Invocation init = run("init", data, "--label", label);
    Files.writeString(settings(), init.out());
    return init;
  }

  private String fit(Path data) {
    return run("fit", data, "--config", settings(), "--out", model()).err();
  }

  private List<JsonNode> predict(Path data) throws IOException {
    return JSON.readerFor(JsonNode.class)
        .<JsonNode>readValues(run("predict", model(), data).out())
        .readAll();
  }

  /** A file of the header and some of the rows. */
  private Path part(String name, List<String> lines, IntStream rows) throws IOException {
    return Files.write(
        folder.resolve(name),
        IntStream.concat(IntStream.of(0), rows).mapToObj(lines::get).toList());
  }

  /** The last cell of each row. */
  private static List<String> labels(Path data) throws IOException {
    return Files.readAllLines(data).stream()
        .skip(1)
        .map(line -> line.substring(line.lastIndexOf(',') + 1).strip())
        .toList();
  }

  private double accuracy(Path data) throws IOException {
    List<String> labels = labels(data);
    List<JsonNode> predictions = predict(data);
    assertThat(predictions).hasSameSizeAs(labels);
    return IntStream.range(0, labels.size())
        .map(i -> predictions.get(i).get("class").asText().equals(labels.get(i)) ? 1 : 0)
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "scattered.csv, label, 400, 2, features.missing=learn",
    "sparse-column.csv, label, 600, 2, 'features=f0,f1,f2,coupon'",
    "class-lost.csv, label, 600, 3, whether these have a value gives a class away: 'ship_days'",
    "omitted-zeros.jsonl, fraud, 600, 2, feature.retries.default=0",
    "line-breaks.csv, label, 60, 2, feature.region.type=category",
    "zero-amounts.csv, label, 600, 2, feature.amount.transform=log1p"
  })
  void everyRowIsLearnedAndAnswered(String name, String label, int rows, int classes, String choice)
      throws IOException {
    Path data = sharedCase(name);
    Invocation init = init(data, label);
    assertThat(init.out() + init.err()).contains(choice);
    assertThat(fit(data)).contains("to %d rows of %d classes".formatted(rows, classes));
    assertThat(predict(data)).hasSize(rows);
  }

  @Test
  void aTimeAndACustomerNumberDoNotSpoilLaterRows() throws IOException {
    Path data = sharedCase("time-and-id-train.csv");
    assertThat(run("fit", data, "--out", model()).err())
        .contains("look like times or ids: 'created_at', 'customer_id'.");
    assertThat(init(data, "label").out())
        .contains("time.field=created_at", "feature.customer_id.type=category");
    assertThat(fit(data)).doesNotContain("look like");
    assertThat(accuracy(sharedCase("time-and-id-later.csv"))).isGreaterThanOrEqualTo(0.89);
  }

  @Test
  void labelsThatChangeFromWordsToDigitsAreMergedAsAdvised() throws IOException {
    Path data =
        Files.writeString(
            folder.resolve("rows.csv"),
            "x,label\n1.1,true\n5.2,false\n1.4,true\n5.1,false\n1.3,1\n5.6,0\n1.2,1\n5.5,0\n");
    String line = "label.aliases=0:false,1:true";
    assertThat(init(data, "label").err()).contains(line);
    assertThat(fit(data)).contains(line, "4 classes");
    Files.writeString(settings(), line, StandardOpenOption.APPEND);
    assertThat(fit(data)).contains("2 classes").doesNotContain(line);
  }

  @Test
  void hundredsOfMerchantsAreLearned() throws IOException {
    Path data = sharedCase("merchants.csv");
    init(data, "label");
    List<String> lines = Files.readAllLines(data);
    int folds = 10;
    double accuracy = 0;
    for (int fold : IntStream.range(0, folds).toArray()) {
      fit(
          part(
              "train.csv", lines, IntStream.range(1, lines.size()).filter(i -> i % folds != fold)));
      accuracy +=
          accuracy(
                  part(
                      "test.csv",
                      lines,
                      IntStream.range(1, lines.size()).filter(i -> i % folds == fold)))
              / folds;
    }
    assertThat(accuracy).isGreaterThanOrEqualTo(0.80);
  }

  /** The floors are the first release's, which skipped some of the rows. */
  @Tag("accuracy")
  @ParameterizedTest
  @CsvSource({
    "adult, >50K, 0.883",
    "bank, yes, 0.761",
    "claims, 1, 0.793",
    "credit, bad, 0.813",
    "flights, late, 0.638",
    "hotel, 1, 0.501",
    "mammography, 1, 0.917",
    "ozone, 1, 0.837",
    "telco, Yes, 0.824"
  })
  void everyTestRowOfABusinessTableIsAnswered(String table, String rareClass, double floor)
      throws IOException {
    List<String> lines;
    try (InputStream bytes =
        new GZIPInputStream(Files.newInputStream(Project.shared("tables/" + table + ".csv.gz")))) {
      lines = new String(bytes.readAllBytes(), UTF_8).lines().toList();
    }
    int trainingRows = (lines.size() - 1) * 7 / 10;
    Path train = part("train.csv", lines, IntStream.rangeClosed(1, trainingRows));
    Path test = part("test.csv", lines, IntStream.range(trainingRows + 1, lines.size()));
    assertThat(init(train, "class").err()).doesNotContain("Warning");
    assertThat(fit(train)).contains("to " + trainingRows + " rows");

    List<String> labels = labels(test);
    double[] posteriors =
        predict(test).stream()
            .mapToDouble(one -> one.get("posteriors").get(rareClass).asDouble())
            .toArray();
    assertThat(posteriors).hasSameSizeAs(labels);
    double[] ranks = new NaturalRanking().rank(posteriors);
    int[] rare =
        IntStream.range(0, ranks.length).filter(i -> labels.get(i).equals(rareClass)).toArray();
    double meanRank = Arrays.stream(rare).mapToDouble(i -> ranks[i]).average().orElseThrow();
    double auc = (meanRank - (rare.length + 1) / 2.0) / (ranks.length - rare.length);
    assertThat(Math.round(1000 * auc) / 1000.0).isGreaterThanOrEqualTo(floor);
  }
}
