package dev.discern.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FitPredictTest {
  @ParameterizedTest
  @ValueSource(strings = {"iris", "iris-standardised", "pima", "vehicle"})
  void agreesWithR(String name, @TempDir Path folder) throws IOException {
    Path reference = Project.shared("reference/" + name);
    Path model = folder.resolve("model.json");
    for (String kind : List.of("lda", "qda")) {
      Invocation fit =
          Invocation.of(
              "fit",
              reference.resolve("train.csv"),
              "--label",
              "class",
              "--out",
              model,
              "--set",
              "model.shrinkage=0",
              "--set",
              "model.kind=" + kind);
      assertThat(fit.exit()).as(fit.err()).isZero();
      List<String> lines =
          Invocation.of("predict", model, reference.resolve("test.csv")).out().lines().toList();
      Csv answers = Csv.numbers(reference.resolve(kind + ".csv"));
      assertThat(lines).hasSameSizeAs(answers.rows());
      for (int i = 0; i < lines.size(); i++) {
        JsonNode posteriors = new ObjectMapper().readTree(lines.get(i)).get("posteriors");
        assertThat(
                answers.columns().stream()
                    .mapToDouble(label -> posteriors.get(label).asDouble())
                    .toArray())
            .containsExactly(answers.rows().get(i), within(1e-8));
      }
    }
  }

  @Test
  void predictGivesReasonsAsJsonAndAsCsv(@TempDir Path folder) throws IOException {
    // The means of x are 2 and 8, with a variance of 4/3. The other feature says nothing.
    Path data =
        Files.writeString(
            folder.resolve("rows.csv"),
            "=y,x,label\n0,1,a\n2,1,a\n0,3,a\n2,3,a\n0,7,b\n2,7,b\n0,9,b\n2,9,b\n");
    Path model = folder.resolve("model.json");
    Invocation.of("fit", data, "--out", model, "--set", "model.shrinkage=0");

    JsonNode reasons =
        new ObjectMapper()
            .readTree(Invocation.of("predict", model, data, "--set", "output.explain=1").out())
            .get("reasons");
    assertThat(reasons).hasToString("[{\"feature\":\"x\",\"contribution\":18.0}]");
    List<String> csv =
        Invocation.of("predict", model, data, "--format", "csv", "--set", "output.explain=9")
            .out()
            .lines()
            .toList();
    assertThat(csv.get(0))
        .isEqualTo("id,class,a,b,reason.1,contribution.1,reason.2,contribution.2");
    assertThat(csv.get(1)).matches("1,a,.*,x,(18\\.0|17\\.9999)\\d*,'=y,.*");
    assertThat(Invocation.of("predict", model, data).out()).doesNotContain("reasons");
    assertThat(
            Invocation.of(
                    "predict",
                    model,
                    data,
                    "--set",
                    "output.explain=1",
                    "--set",
                    "output.include=reasons")
                .err())
        .contains("must not name 'reasons'");
  }

  @Test
  void fitChecksWhereItWillWrite(@TempDir Path folder) throws IOException {
    String rows = "x,label\n1.5,a\n2.5,a\n7.5,b\n9.5,b\n";
    Path data = Files.writeString(folder.resolve("rows.csv"), rows);

    assertThat(Invocation.of("fit", data, "--out", data).err()).contains("names the data file");
    assertThat(data).hasContent(rows);
    assertThat(Invocation.of("fit", data, "--out", folder.resolve("absent/m.json")).err())
        .contains("no such folder");
    assertThat(
            new ObjectMapper()
                .readTree(Invocation.of("fit", data, "--out", "-").out())
                .get("examples")
                .asInt())
        .isEqualTo(4);
  }
}
