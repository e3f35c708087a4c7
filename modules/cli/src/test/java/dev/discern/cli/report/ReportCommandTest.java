package dev.discern.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.testing.Blobs;
import dev.discern.testing.Csv;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

class ReportCommandTest {
  @TempDir Path folder;

  private Path blobs(int width, int classes, int rows) throws IOException {
    return Blobs.draw(new Random(1), width, classes, rows).write(folder.resolve("blobs.csv"));
  }

  @Test
  void textOpensWithFindings() throws IOException {
    assertThat(Reports.text(blobs(4, 3, 150)))
        .containsSubsequence(
            "150 training rows, 4 features, 3 classes",
            "Do the classes differ? Yes.",
            "Which features matter?",
            "Leave-one-out accuracy is",
            "for LDA, with 24 parameters",
            "for QDA, with 44 parameters",
            "What was regularised?",
            "Leave-one-out confusion matrix",
            "Wilks' Λ",
            "Forward selection",
            "Centroids")
        .doesNotContain("sample");
  }

  @Test
  void findsNothingInNoise() throws IOException {
    Csv data = Blobs.draw(new Random(1), 40, 1, 200);
    IntStream.range(0, 100).forEach(i -> data.labels().set(2 * i, "other"));
    assertThat(Reports.text(data.write(folder.resolve("noise.csv"))))
        .contains("Not detectably", "No feature differs")
        .doesNotContain("selection keeps");
  }

  @ParameterizedTest
  @CsvSource({"2, size-weighted", "3, LD2"})
  void htmlHasEveryPictureAndNeedsNothingElse(int classes, String projection) throws Exception {
    Path data = blobs(4, classes, 90);
    assertThat(Reports.as("html", data))
        .doesNotContain("<script", "src=", "href=", "url(", "//")
        .contains("prefers-color-scheme: dark", "class=\"region c1\"", "class=\"heat\"");
    Document page = Reports.html(data);
    // One projection, four densities, six pairs, three sets of regions and the precision-recall
    // curves, each with an inner svg.
    assertThat(page.getElementsByTagName("svg").getLength()).isEqualTo(2 * 15);
    assertThat(page.getElementsByTagName("svg").item(0).getTextContent()).contains(projection);
  }

  @Test
  void namesAreShownAsTheyAre() throws Exception {
    List<String> labels = List.of("<script>alert(1)</script>", "a \"b\" & 'c' %s", "größe 😀");
    Csv drawn = Blobs.draw(new Random(1), 2, 3, 60);
    drawn.labels().replaceAll(label -> labels.get(label.charAt(1) - '0'));
    Path data =
        new Csv(List.of("\"><img>", "100%d\u202E"), drawn.rows(), drawn.labels())
            .write(folder.resolve("<b>.csv"));
    Document page = Reports.html(data);
    assertThat(
            page.getElementsByTagName("script").getLength()
                + page.getElementsByTagName("img").getLength())
        .isZero();
    assertThat(page.getDocumentElement().getTextContent()).contains(labels).contains("\"><img>");
    assertThat(Reports.text(data)).contains(labels).doesNotContain("\u202E");
    assertThat(Reports.json(data).get("classes")).map(JsonNode::asText).isEqualTo(labels);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,7,a;2,7,a;4,7,a;5,7,b;6,7,b;9,7,b | Feature y is constant",
        "1,2,a;2,4,a;4,8,a;5,10,b;6,12,b;9,18,b | follows from other features: y",
        "1,0,a;2,0,a;4,0,a;2,1,b;3,1,b;1,1,b | The class alone fixes the value of y",
        "1,3,a;2,1,a;4,5,a;2,2,a;9,9,b | class b has 1",
        "1,3,a;2,1,a;9,9,b | too few rows",
        "1,2,a;3,4,b;0,9,c | No feature varies within a class",
        "1,1,a;1,1,a;1,1,b;1,1,b | every feature is constant",
        "1,1,a;-1,1,a;0,-2,a;1,1,b;-1,1,b;0,-2,b;1,1,c;-1,1,c;0,-2,c | Not detectably",
        "1000000001,3e-9,a;1000000002,1e-9,a;1000000004,4e-9,a;1000000005,6e-9,b;1000000003,9e-9,b;1000000009,7e-9,b | far from zero"
      })
  void awkwardDataIsExplainedInEveryFormat(String rows, String explanation) throws Exception {
    Path data =
        Files.writeString(
            folder.resolve("awkward.csv"), "x,y,class\n" + rows.replace(';', '\n') + "\n");
    for (String kind : List.of("lda", "qda", "auto")) {
      Object[] flags = {"--test", data, "--set", "model.kind=" + kind};
      assertThat(Reports.text(data, flags)).contains(explanation);
      assertThat(Reports.html(data, flags).getDocumentElement().getTextContent())
          .contains(explanation);
      JsonNode json = Reports.json(data, flags);
      for (String key : List.of("wilks", "boxM", "pairs")) {
        assertThat(json.get(key).isNull()).isEqualTo(json.get("unavailable").has(key));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "model.kind=auto",
        "model.kind=rda",
        "model.half-life=20",
        "model.half-life=auto",
        "model.costs=c0>c1:50",
        "model.rule=predictive",
        "model.dimensions=1",
        "model.structure=spherical"
      })
  void judgesTheModelThatFitWouldMake(String setting) throws Exception {
    Path data = blobs(2, 3, 150);
    Path model = folder.resolve("model.json");
    Invocation.of("fit", data, "--label", "class", "--out", model, "--set", setting);
    List<String> lines = Invocation.of("predict", model, data).out().lines().toList();
    long right =
        IntStream.range(0, 150).filter(i -> lines.get(i).contains("\"class\":\"c" + i % 3)).count();
    assertThat(
            Reports.json(data, "--set", setting)
                .at("/evaluation/resubstitution/overall/Accuracy")
                .asDouble())
        .isEqualTo((double) right / 150);
    assertThat(Reports.as("html", data, "--set", setting)).contains("Decision regions");
  }

  @Test
  void heldOutRowsDoNotTrain() throws IOException {
    Path data = blobs(3, 3, 150);
    JsonNode json = Reports.json(data, "--holdout", 0.2);
    assertThat(json.get("counts")).map(JsonNode::asInt).containsExactly(40, 40, 40);
    assertThat(json.at("/evaluation/heldOut/rows").asInt()).isEqualTo(30);
    assertThat(json.at("/ldaOnTest/byClass")).hasSize(3);
    assertThat(json).isEqualTo(Reports.json(data, "--holdout", 0.2));
    assertThat(json.get("means"))
        .isNotEqualTo(Reports.json(data, "--holdout", 0.2, "--seed", 2).get("means"));
  }

  @Test
  void aClassThatOnlyTheTestFileHasIsMissed() throws IOException {
    Path test = Files.writeString(folder.resolve("test.csv"), "class,x1,x0\nnew,1,2\n");
    JsonNode heldOut = Reports.json(blobs(2, 2, 40), "--test", test).at("/evaluation/heldOut");
    assertThat(heldOut.get("classes")).map(JsonNode::asText).containsExactly("c0", "c1", "new");
    assertThat(heldOut.at("/overall/Accuracy").asDouble(-1)).isZero();
  }

  @Test
  void aLongFileIsSampledAndSaysSo() throws IOException {
    JsonNode json = Reports.json(blobs(2, 2, 12_000));
    assertThat(json.at("/wilks/df2").asInt()).isEqualTo(11_997);
    assertThat(json.at("/evaluation/leaveOneOut/rows").asInt()).isEqualTo(10_000);
    assertThat(json.get("findings").toString()).contains("a random sample of 10,000 rows");
  }

  @Test
  void wideLdaHasNoClassCovariances() throws IOException {
    assertThat(Reports.as("html", blobs(300, 3, 600)))
        .contains(
            "QDA cannot be tried",
            "Box's M is not available",
            "rows at a time",
            "the first 30 of 300",
            "the pooled covariance.");
  }

  @Test
  void manyClassesAreSummarised() throws IOException {
    assertThat(Reports.as("html", blobs(3, 40, 400)))
        .contains("30 more", "closest 500 of 780 pairs", "Leave-one-out mistakes");
  }

  @ParameterizedTest
  @CsvSource({
    "--holdout 1, above 0 and below 1",
    "--holdout NaN, above 0 and below 1",
    "--holdout 0.000001, takes no row",
    "--holdout 0.2 --test x, not both",
    "--test absent.csv, absent.csv",
    "--format pdf, --format",
    "--set limits.classes=2, limits.classes"
  })
  void wrongUsageIsOneLine(String flags, String message) throws IOException {
    Invocation report = Reports.run(blobs(2, 3, 30), (Object[]) flags.split(" ", -1));
    assertThat(report.exit()).isEqualTo(2);
    assertThat(report.out()).isEmpty();
    assertThat(report.err()).contains(message).hasLineCount(1);
  }
}
