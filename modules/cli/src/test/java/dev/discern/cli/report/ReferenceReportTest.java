package dev.discern.cli.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.discern.testing.Csv;
import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The JSON report against the figures of R and statsmodels. */
class ReferenceReportTest {
  private static JsonNode report(String name, String shrinkage) throws IOException {
    Path reference = Project.shared("reference/" + name);
    return Reports.json(
        reference.resolve("train.csv"),
        "--test",
        reference.resolve("test.csv"),
        "--set",
        "model.shrinkage=" + shrinkage);
  }

  @ParameterizedTest
  @CsvSource({"iris, auto", "iris, 0", "iris-standardised, auto", "pima, auto", "vehicle, auto"})
  void hasEveryFigureInTheSameShape(String name, String shrinkage) throws IOException {
    JsonNode expected =
        new ObjectMapper()
            .readTree(Project.shared("reference/" + name + "/statistics.json").toFile());
    JsonNode report = report(name, shrinkage);
    alignSigns(report.at("/fisher/coefficients"), expected.at("/fisher/coefficients"));
    expected
        .properties()
        .forEach(entry -> compare(entry.getKey(), report.path(entry.getKey()), entry.getValue()));
  }

  private static void alignSigns(JsonNode actual, JsonNode expected) {
    for (int h = 0; h < expected.get(0).size(); h++) {
      double sign =
          Math.signum(actual.get(0).get(h).asDouble() * expected.get(0).get(h).asDouble());
      for (JsonNode row : actual) {
        ((ArrayNode) row).set(h, sign * row.get(h).asDouble());
      }
    }
  }

  private static void compare(String path, JsonNode actual, JsonNode expected) {
    assertThat(actual.getNodeType()).as(path).isEqualTo(expected.getNodeType());
    assertThat(actual.size()).as(path).isEqualTo(expected.size());
    if (expected.isObject()) {
      expected
          .properties()
          .forEach(
              entry ->
                  compare(
                      path + "/" + entry.getKey(), actual.path(entry.getKey()), entry.getValue()));
    } else if (expected.isArray()) {
      IntStream.range(0, expected.size())
          .forEach(i -> compare(path + "/" + i, actual.get(i), expected.get(i)));
    } else if (expected.isNumber()) {
      assertThat(actual.asDouble())
          .as(path)
          .isCloseTo(expected.asDouble(), within(1e-6 * Math.abs(expected.asDouble())));
    } else {
      assertThat(actual).as(path).isEqualTo(expected);
    }
  }

  @Test
  void standardisedIrisGivesThePublishedFigures() throws IOException {
    JsonNode report = report("iris-standardised", "auto");
    double sign = Math.signum(report.at("/fisher/coefficients/0/0").asDouble());
    assertThat(
            IntStream.range(0, 4)
                .mapToDouble(j -> sign * report.at("/fisher/coefficients/" + j + "/0").asDouble())
                .toArray())
        .containsExactly(new double[] {0.6795, 0.6565, -3.8365, -2.2722}, within(5e-5));
    assertThat(report.at("/fisher/proportionOfTrace/0").asDouble()).isCloseTo(0.9902, within(5e-5));
    assertThat(report.at("/fisher/proportionOfTrace/1").asDouble()).isCloseTo(0.0098, within(5e-5));
    assertThat(report.at("/ldaOnTest/overall/Accuracy").asDouble()).isEqualTo(29.0 / 30);
  }

  @Test
  void logLossAndBrierScoreFollowFromThePosteriorsOfR() throws IOException {
    Csv test = Csv.labelled(Project.shared("reference/pima/test.csv"));
    Csv answers = Csv.numbers(Project.shared("reference/pima/lda.csv"));
    double[] truths =
        IntStream.range(0, test.rows().size())
            .mapToDouble(
                i -> answers.rows().get(i)[answers.columns().indexOf(test.labels().get(i))])
            .toArray();
    JsonNode heldOut = report("pima", "0").at("/evaluation/heldOut");
    assertThat(heldOut.get("logLoss").asDouble())
        .isCloseTo(
            Arrays.stream(truths).map(p -> -Math.log(p)).average().orElseThrow(), within(1e-8));
    assertThat(heldOut.get("brierScore").asDouble())
        .isCloseTo(
            Arrays.stream(truths).map(p -> 2 * (1 - p) * (1 - p)).average().orElseThrow(),
            within(1e-8));
  }

  @Test
  void findsThatVehiclesNeedQda() {
    assertThat(Reports.text(Project.shared("reference/vehicle/train.csv")))
        .contains("Do the classes differ? Yes.", "LDA or QDA? QDA.", "the covariances differ");
  }
}
