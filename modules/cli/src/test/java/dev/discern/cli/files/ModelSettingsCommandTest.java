package dev.discern.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The model settings, from {@code fit} through the model file to {@code predict}. */
class ModelSettingsCommandTest {
  /** Means of 0 and 4 with a pooled variance of 2: the log odds of b are 2x − 4. */
  private static final String PAIR = "x,class\n-1,a\n1,a\n3,b\n5,b\n";

  @TempDir Path folder;

  private Invocation run(List<Object> words, String... settings) {
    Invocation run =
        Invocation.of(
            Stream.concat(
                    words.stream(), Arrays.stream(settings).map(setting -> "--set=" + setting))
                .toArray());
    assertThat(run.exit()).as(run.err()).isZero();
    return run;
  }

  private Path model() {
    return folder.resolve("model.json");
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("data.csv"), text);
  }

  private Invocation fit(Path data, String... settings) {
    return run(List.of("fit", data, "--label", "class", "--out", model()), settings);
  }

  private JsonNode predict(double x, String... settings) throws IOException {
    return new ObjectMapper()
        .readTree(run(List.of("predict", model(), file("x\n" + x + "\n")), settings).out());
  }

  private void assertLogOdds(JsonNode prediction, double expected) {
    assertThat(
            Math.log(
                prediction.at("/posteriors/b").asDouble()
                    / prediction.at("/posteriors/a").asDouble()))
        .isCloseTo(expected, within(1e-9));
  }

  @Test
  void autoFindsClassesThatDifferOnlyInSpread() throws IOException {
    Random random = new Random(1);
    String rows =
        IntStream.range(0, 300)
            .mapToObj(i -> random.nextGaussian() + ",a\n" + 10 * random.nextGaussian() + ",b\n")
            .collect(Collectors.joining());
    assertThat(fit(file("x,class\n" + rows), "model.kind=auto").err())
        .contains("most weight to QDA");
    assertThat(List.of(predict(-8), predict(0), predict(8)))
        .map(one -> one.get("class").asText())
        .containsExactly("b", "a", "b");
  }

  @Test
  void aHalfLifeFollowsClassesThatSwapPlaces() throws IOException {
    String rows = PAIR + "-1,a\n1,a\n3,b\n5,b\n".repeat(100) + "-1,b\n1,b\n3,a\n5,a\n".repeat(20);
    fit(file(rows));
    assertThat(predict(0).get("class").asText()).isEqualTo("a");
    fit(file(rows), "model.half-life=10");
    assertThat(predict(0).get("class").asText()).isEqualTo("b");
  }

  @Test
  void wideLdaKeepsOneCovariance() throws IOException {
    fit(Blobs.draw(new Random(1), 300, 3, 60).write(folder.resolve("train.csv")));
    assertThat(ModelFile.read(model()).moments().pooled()).isTrue();
    Csv fresh = Blobs.draw(new Random(2), 300, 3, 12);
    Path test = fresh.write(folder.resolve("test.csv"));
    assertThat(
            run(List.of("predict", model(), test, "--format", "csv"))
                .out()
                .lines()
                .skip(1)
                .map(line -> line.split(",", -1)[1]))
        .isEqualTo(fresh.labels());
    Invocation qda = Invocation.of("predict", model(), test, "--set", "model.kind=qda");
    assertThat(qda.exit()).isEqualTo(2);
    assertThat(qda.err()).contains("only the pooled covariance");
  }

  @Test
  void detailsAddDistancesAndCoordinates() throws IOException {
    fit(file(PAIR));
    assertThat(predict(1).has("distances")).isFalse();
    JsonNode one = predict(1, "output.details=true");
    assertThat(
            Stream.of("/distances/a", "/distances/b", "/outlierProbability", "/fisher/0")
                .mapToDouble(path -> Math.abs(one.at(path).asDouble()))
                .toArray())
        .containsExactly(new double[] {0.5, 4.5, 0.4795001222, Math.sqrt(0.5)}, within(1e-9));
  }

  @Test
  void unsurePredictionsAbstain() throws IOException {
    fit(file(PAIR), "model.abstain-below=0.9");
    assertThat(List.of(predict(1), predict(0)))
        .map(one -> one.get("abstained").asBoolean())
        .containsExactly(true, false);
  }

  @Test
  void costsMoveTheClassAndPriorsThePosteriors() throws IOException {
    fit(file(PAIR));
    JsonNode costly = predict(1, "model.costs=b>a:8");
    assertLogOdds(costly, -2);
    assertThat(List.of(costly, predict(1, "model.costs=b>a:7")))
        .map(one -> one.get("class").asText())
        .containsExactly("b", "a");
    assertLogOdds(predict(1, "model.priors=a:0.2,b:0.8"), Math.log(4) - 2);
  }

  @Test
  void aClassWithAThresholdIsPredictedExactlyWhenItsPosteriorReachesIt() throws IOException {
    fit(file(PAIR), "model.threshold=b:0.11");
    // The posterior of b is 0.119 at x = 1, and 0.881 at x = 3.
    assertLogOdds(predict(1), -2);
    assertThat(
            List.of(
                predict(1),
                predict(1, "model.threshold=b:0.12"),
                predict(1, "model.threshold=none"),
                predict(3, "model.threshold=b:0.88"),
                predict(3, "model.threshold=b:0.89"),
                predict(3, "model.threshold=b:0.89", "model.costs=b>a:100"),
                predict(1, "model.threshold=old:1e-200", "label.aliases=old:b")))
        .map(one -> one.get("class").asText())
        .containsExactly("b", "a", "a", "b", "a", "a", "b");
    Invocation misspelled = fit(file(PAIR), "model.threshold=B:0.1");
    assertThat(misspelled.out() + misspelled.err()).contains("named in model.threshold");
    for (String wrong : List.of("0.2", "b:20", "b:20%", "a:0.1,b:0.2", "b:-1")) {
      assertThat(
              Invocation.of("predict", model(), file("x\n1\n"), "--set", "model.threshold=" + wrong)
                  .err())
          .contains("such as fraud:0.2");
    }
  }

  @Test
  void aTransformTravelsWithTheModel() throws IOException {
    fit(file("x,class\n0,a\n4,a\n16,b\n36,b\n"), "feature.x.transform=sqrt");
    assertLogOdds(predict(25), 4);
    Invocation changed =
        Invocation.of("predict", model(), file("x\n1\n"), "--set", "feature.x.transform=log");
    assertThat(changed.exit()).isEqualTo(2);
    assertThat(changed.err()).contains("fit it again");
  }

  @Test
  void csvHasAColumnForEachFigure() throws IOException {
    fit(file(PAIR), "model.abstain-below=0.9");
    List<String> lines =
        run(
                List.of("predict", model(), file("id,x\nfirst,1\n"), "--format", "csv"),
                "output.details=true")
            .out()
            .lines()
            .toList();
    assertThat(lines)
        .hasSize(2)
        .startsWith("id,class,a,b,abstained,distance.a,distance.b,outlierProbability,LD1");
    String[] cells = lines.get(1).split(",", -1);
    assertThat(cells).hasSize(9).startsWith("first", "a").contains("true");
    assertThat(Double.parseDouble(cells[3])).isCloseTo(1 / (1 + Math.exp(2)), within(1e-12));
  }
}
