package dev.discern.system.compatibility;

import static dev.discern.system.compatibility.Build.TODAY;
import static dev.discern.system.compatibility.Outputs.json;
import static dev.discern.system.compatibility.Outputs.jsonLines;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripts that call a release's commands, and the model files that it wrote, still work. */
@ParameterizedClass
@MethodSource("dev.discern.system.compatibility.Release#all")
class CommandsCompatibilityIT {
  private static final Pattern OPTION =
      Pattern.compile("(?m)^ {2,6}(?:(-\\w), )?(--[\\w-]+)(?:=(\\S+))?");
  private static final Pattern SUBCOMMAND = Pattern.compile("(?m)^  ([a-z][\\w-]*)");

  @TempDir static Path folder;
  private static Path data;
  private static Path twoClasses;

  @Parameter Release release;

  @BeforeAll
  static void writeData() throws IOException {
    List<Order> orders = Order.draw("order", 150);
    data = Order.write(folder.resolve("orders.jsonl"), orders);
    twoClasses =
        Order.write(
            folder.resolve("two.jsonl"),
            orders.stream().filter(order -> !order.label().equals("lost")).toList());
  }

  @Test
  void everyCommandAndFlagIsStillThere() {
    Set<String> released = usages(release, "");
    assertThat(released).contains("model export --format=pmml", "run --embedded", "fit --out=");
    assertThat(usages(TODAY, "")).containsAll(released);
  }

  /** The command and those below it, each with the flags and choices that its help lists. */
  private static Set<String> usages(Build build, String command) {
    String help = build.output((Object[]) (command + "--help").split(" ", -1));
    Set<String> usages = new TreeSet<>(Set.of(command));
    OPTION
        .matcher(help)
        .results()
        .forEach(
            option -> {
              String value = option.group(3);
              usages.add(command + option.group(2) + (value == null ? "" : "="));
              if (option.group(1) != null) {
                usages.add(command + option.group(1));
              }
              if (value != null && value.contains("|")) {
                for (String choice : value.split("\\|", -1)) {
                  usages.add(command + option.group(2) + "=" + choice);
                }
              }
            });
    int list = help.indexOf("Commands:");
    SUBCOMMAND
        .matcher(list < 0 ? "" : help.substring(list).split("\\R\\R", 2)[0])
        .results()
        .forEach(name -> usages.addAll(usages(build, command + name.group(1) + " ")));
    return usages;
  }

  @Test
  void everySettingKeepsItsDefault() {
    assertThat(release.settingDefaults()).containsEntry("model.kind", "lda");
    assertThat(TODAY.settingDefaults()).containsAllEntriesOf(release.settingDefaults());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "model.kind=qda",
        "model.kind=qda model.rule=predictive model.covariance=mle model.shrinkage=0",
        "model.kind=qda model.structure=diagonal model.half-life=60",
        "model.kind=rda model.pooling=0.3 model.priors=paid:0.8",
        "model.kind=auto model.half-life=auto",
        "model.structure=spherical model.priors=equal model.rule=distance",
        "model.dimensions=1 model.costs=lost>paid:9 model.abstain-below=0.9",
        "features.missing=marginalise feature.age.transform=boxcox:0.5",
        "feature.amount.transform=sqrt feature.age.transform=standardise:40,5"
      })
  void itsModelFilesGiveTheSamePredictions(String settings) throws IOException {
    Path model = folder.resolve("model.json");
    release.output("fit", data, "--out", model, config(settings));
    Object[] predict = {"predict", model, data, "--set=output.details=true"};
    Outputs.assertSamePredictions(
        jsonLines(TODAY.output(predict)), jsonLines(release.output(predict)));
  }

  @Test
  void everyJsonFieldKeepsItsType() throws IOException {
    JsonShape released = printedJson(release);
    assertThat(released.paths())
        .contains("report.hotelling.tSquared", "evaluate.standings[].weight", "predict.abstained");
    assertThat(printedJson(TODAY).breaksFrom(released)).isEmpty();
  }

  private static JsonShape printedJson(Build build) throws IOException {
    JsonShape shape = new JsonShape();
    Path model = folder.resolve("model.json");
    for (String kind : List.of("lda", "auto")) {
      String config = config("model.abstain-below=0.9 output.details=true model.kind=" + kind);
      Path rows = kind.equals("lda") ? twoClasses : data;
      build.output("fit", rows, "--out", model, config);
      jsonLines(build.output("predict", model, rows, config))
          .forEach(prediction -> shape.add("predict", prediction));
      shape.add("model show", json(build.output("model", "show", model)));
      shape.add(
          "evaluate",
          json(build.output("evaluate", rows, "--refit-every=10", "--format=json", config)));
      shape.add(
          "report", json(build.output("report", rows, "--holdout=0.2", "--format=json", config)));
    }
    return shape;
  }

  @Test
  void predictKeepsItsCsvColumns() throws IOException {
    Path model = folder.resolve("model.json");
    release.output("fit", data, "--out", model, config(""));
    Object[] predict = {"predict", model, data, "--format=csv", "--set=output.details=true"};
    assertThat(TODAY.output(predict).lines().findFirst())
        .isEqualTo(release.output(predict).lines().findFirst());
  }

  /** The flag for a settings file with the features and these space-separated settings. */
  private static String config(String settings) throws IOException {
    List<String> lines = new ArrayList<>(List.of(Order.FEATURES));
    lines.addAll(List.of(settings.split(" ", -1)));
    return "--config=" + Files.write(folder.resolve("discern.properties"), lines);
  }
}
