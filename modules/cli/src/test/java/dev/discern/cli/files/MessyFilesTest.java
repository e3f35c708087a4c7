package dev.discern.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.testing.Invocation;
import dev.discern.testing.MessyRows;
import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files with gaps, zeros, spellings and times, under settings that a user wrote. */
class MessyFilesTest {
  @TempDir Path folder;

  private Invocation fit(Path data, String... settings) {
    return Invocation.of(
        Stream.concat(
                Stream.of("fit", data, "--out", folder.resolve("model.json")),
                Arrays.stream(settings).flatMap(one -> Stream.of("--set", one)))
            .toArray());
  }

  private TrainedModel model() {
    return ModelFile.read(folder.resolve("model.json"));
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("data.csv"), text);
  }

  @Test
  void underRejectALostClassAndLostRowsAreNamedWithTheRemedy() {
    assertThat(fit(Project.shared("cases/class-lost.csv")).err())
        .contains("The class 'refund' was lost", "features.missing=learn");
    assertThat(fit(Project.shared("cases/scattered.csv")).err())
        .contains("Most rows were lost: 381 of 400", "features.missing=learn");
  }

  @Test
  void aDefaultFillsOmittedZeros() {
    fit(
        Project.shared("cases/omitted-zeros.jsonl"),
        "label.field=fraud",
        "feature.retries.default=0");
    assertThat(model().examples()).isEqualTo(600);
    assertThat(model().design().names()).containsExactly("f0", "f1", "retries");
  }

  @Test
  void log1pTakesTheZerosThatLogSkips() {
    Path data = Project.shared("cases/zero-amounts.csv");
    assertThat(fit(data, "feature.amount.transform=log").err())
        .contains("Skipped 46 of 600", "log1p takes zeros");
    fit(data, "feature.amount.transform=log1p");
    assertThat(model().examples()).isEqualTo(600);
  }

  @Test
  void theSpellingsOfTrueAreOneClassAndAliasesMergeOthers() throws IOException {
    Invocation run =
        fit(
            write("x,label\n1,True\n2,true\n3,TRUE\n8,False\n9,no\n7,false\n"),
            "label.aliases=no:false");
    assertThat(run.err()).doesNotContain("looks like");
    assertThat(model().classifier().classes()).containsExactly("False", "True");
    assertThat(model().moments().classes().get("False").rows()).isEqualTo(3);
  }

  @Test
  void rowsAgeByTheirTimesWhateverTheirOrder() throws IOException {
    Path data =
        write(
            "x,at,label\n30,03/01/2020,a\n0,01/01/2020,a\n5,13/01/2019,b\n6,01/01/2020,b\n30,9999-12-31,a\n");
    Invocation run = fit(data, "time.field=at", "model.half-life=1d");
    assertThat(run.err()).contains("Times far in the future");
    assertThat(model().recentMoments().classes().get("a").mean())
        .containsExactly(new double[] {240 / 9.0}, within(1e-9));
    assertThat(
            Invocation.of("evaluate", data, "--set", "time.field=at", "--set", "model.half-life=1d")
                .exit())
        .isZero();
  }

  @Test
  void datesWithTwoReadingsAreRefusedUntilTheOrderIsGiven() throws IOException {
    Path data = write("x,at,label\n1,03/01/2020,a\n2,02/01/2020,a\n5,04/01/2020,b\n");
    assertThat(fit(data, "time.field=at").err()).contains("03/01/2020", "time.date-order");
    assertThat(fit(data, "time.field=at", "time.date-order=month-first").exit()).isZero();
  }

  @Test
  void theReportSpeaksOfFeaturesAndNotOfTheirColumns() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("x,size,shop,at,label\n");
    for (int i = 0; i < 600; i++) {
      Map<String, Object> values = MessyRows.values(random, i % 2, 45);
      Stream.of("x", "size", "shop", "at")
          .forEach(name -> text.append(Objects.toString(values.get(name), "")).append(','));
      text.append(i % 2).append('\n');
    }
    Path data = write(text.toString());
    Path settings =
        Files.writeString(
            folder.resolve("settings"),
            "features=x,size,shop,at\nfeatures.missing=learn\nfeature.size.levels=S,M,L\nfeature.shop.type=category\nfeature.at.type=time\n");
    for (String format : List.of("text", "html")) {
      Invocation run = Invocation.of("report", data, "--config", settings, "--format", format);
      assertThat(run.out())
          .contains("4 features", "Shares of gaps", "shop")
          .doesNotContain("shop=", "size=", "(missing)", "Tuesday");
    }
    JsonNode json =
        new ObjectMapper()
            .readTree(
                Invocation.of("report", data, "--config", settings, "--format", "json").out());
    assertThat(json.get("effects").findValuesAsText("feature"))
        .containsExactly("x", "size", "shop", "at");
    // Once every feature is in, the steps have multiplied up to Wilks' Λ of all the columns.
    assertThat(json.at("/selection/3/lambda").asDouble())
        .isCloseTo(json.at("/wilks/lambda").asDouble(), within(1e-9));
  }
}
