package dev.discern.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvaluateCommandTest {
  @TempDir Path folder;

  /** Twenty rows of two classes far apart, in the order a, a, b, b, a, a and so on. */
  private Invocation evaluate(String flags) throws IOException {
    String rows =
        IntStream.range(0, 20)
            .mapToObj(i -> i / 2 % 2 == 0 ? i % 2 + ",a\n" : 100 + i % 2 + ",b\n")
            .collect(Collectors.joining());
    Path data = Files.writeString(folder.resolve("data.csv"), "x,class\n" + rows);
    return Invocation.of(
        Stream.concat(
                Stream.of("evaluate", data, "--label", "class"),
                Arrays.stream(flags.split(" ", -1)))
            .toArray());
  }

  private JsonNode json(String flags) throws IOException {
    return new ObjectMapper().readTree(evaluate(flags + " --format json").out());
  }

  @Test
  void textShowsTheBaselinesBesideTheResult() throws IOException {
    assertThat(evaluate("--format text").out().replaceAll(" +", " "))
        .contains(
            "Rows 20 (3 before the first model",
            "Accuracy 85.00%",
            "repeat last label 50.00%",
            "majority class",
            "Kappa 1.000",
            "Rows Precision Recall AUC Average precision Class",
            "1.000 1.000 1.000 1.000 b");
    assertThat(json("--refit-every 1").at("/predicted/classes/b/auc").asDouble()).isEqualTo(1);
    assertThat(evaluate("--set model.kind=auto").out()).contains("Candidate", "LDA, all rows");
  }

  @Test
  void aDefaultLabelStandsInForTheClassThatIsNeverReported() throws IOException {
    String onlyB = "--reported b --set feedback.default-label=a";
    assertThat(json(onlyB)).isEqualTo(json("--label-delay 0"));
    assertThat(json(onlyB + " --label-delay 1 --default-after 4"))
        .isEqualTo(json("--label-delay 4"));
    assertThat(evaluate("--reported b").exit()).as("one class gives no model").isNotZero();
    assertThat(evaluate("--reported c").err()).contains("the class 'c'");
    assertThat(evaluate("--default-after 3").err()).contains("feedback.default-label");
  }

  @ParameterizedTest
  @CsvSource({"--refit-every 1, 17", "--label-delay 4, 13"})
  void rowsBeforeTheFirstModelAreMisses(String flags, int right) throws IOException {
    JsonNode json = json(flags);
    assertThat(json.get("rows").asInt()).isEqualTo(20);
    assertThat(json.get("accuracy").asDouble()).isEqualTo(right / 20.0);
    assertThat(json.at("/predicted/outcomes").asInt()).isEqualTo(right);
  }

  @Test
  void theBaselineWaitsForLabelsToo() throws IOException {
    assertThat(json("--label-delay 0").get("noChangeAccuracy").asDouble()).isEqualTo(0.5);
    assertThat(json("--label-delay 1").get("noChangeAccuracy").asDouble(-1)).isZero();
    assertThat(json("--label-delay 3").get("noChangeAccuracy").asDouble()).isEqualTo(0.8);
  }

  @ParameterizedTest
  @CsvSource({
    "--refit-every 0, --refit-every",
    "--label-delay -1, --label-delay",
    "--label-delay soon, --label-delay",
    "--format xml, --format",
    "--set model.half-life=1h, no event time"
  })
  void wrongUsageIsOneLine(String flags, String message) throws IOException {
    Invocation run = evaluate(flags);
    assertThat(List.of(run.exit(), run.out())).containsExactly(2, "");
    assertThat(run.err()).contains(message).hasLineCount(1);
  }
}
