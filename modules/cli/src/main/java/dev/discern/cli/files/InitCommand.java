package dev.discern.cli.files;

import dev.discern.cli.command.BaseCommand;
import dev.discern.cli.command.TableOptions;
import dev.discern.cli.live.TopicSample;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.PropertyLines;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Setting;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.survey.Survey;
import dev.discern.streams.internal.topics.Topics;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Prints settings that fit a data file or a topic.")
public final class InitCommand extends BaseCommand {
  /** Only Kafka's and the registry's settings can hold one; a column may be called anything. */
  private static final Pattern SECRET_KEY =
      Pattern.compile(
          "(?i)(?!feature\\.).*(password|secret|jaas|credential|token|auth|user.?info|\\.key).*");

  private static final Pattern PASSWORD_IN_URL = Pattern.compile("://[^/]*@");

  enum Role {
    LABELS,
    OBSERVATIONS
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "DATA",
      description =
          "A CSV, JSON, Parquet, xlsx or ARFF file, a folder of parts, or - for standard input.")
  private @Nullable String data;

  @Option(
      names = "--from",
      paramLabel = "labels|observations",
      description = "Read the latest records of this topic instead of a file.")
  private @Nullable Role role;

  @Option(
      names = "--topic",
      paramLabel = "NAME",
      description = "The name of that topic; without --from, it holds a table or labelled records.")
  private @Nullable String topic;

  @Mixin private TableOptions table = new TableOptions();

  @Override
  protected void run(Settings given) {
    Survey survey = survey(table.withLabel(given));
    Settings found =
        survey.isTable() && data == null ? withOneTopic(survey.settings()) : survey.settings();
    Map<String, String> lines = new LinkedHashMap<>();
    for (Setting<String> setting :
        List.of(PipelineSettings.NAME, RecordSettings.LABEL_FIELD, FeatureSettings.FEATURES)) {
      lines.put(setting.key(), found.text(setting));
    }
    lines.putAll(found.given());
    lines.putIfAbsent("model.kind", "auto");
    lines.putIfAbsent("model.half-life", "auto");

    List<String> withheld = new ArrayList<>();
    lines.forEach(
        (key, value) -> {
          if (SECRET_KEY.matcher(key).matches() || PASSWORD_IN_URL.matcher(value).find()) {
            withheld.add(key);
          } else {
            out().println(PropertyLines.of(key, value));
          }
        });
    say(survey.note());
    if (survey.isTable() && !found.isGiven(PipelineSettings.OBSERVATIONS)) {
      say(
          "Set both topic.observations and topic.labels to the topic that these records come from.");
    }
    if (!withheld.isEmpty()) {
      say("Left out, as they may hold secrets: " + String.join(", ", withheld) + ".");
    }
  }

  private static Settings withOneTopic(Settings settings) {
    String topic = Topics.of(settings).labels();
    return settings
        .with(PipelineSettings.LABELS, topic)
        .withDefault(PipelineSettings.OBSERVATIONS, topic);
  }

  private Survey survey(Settings given) {
    if ((data == null) == (role == null && topic == null)) {
      throw new InputException(
          "Give init either a DATA file or a topic, as in --from labels or --topic orders");
    }
    if (data != null) {
      return Survey.of(table.source(data), given, true);
    }
    boolean labelled = role != Role.OBSERVATIONS;
    Settings settings =
        topic == null
            ? given
            : given.with(labelled ? PipelineSettings.LABELS : PipelineSettings.OBSERVATIONS, topic);
    Topics topics = Topics.of(settings);
    TopicSample sample =
        TopicSample.read(settings, labelled ? topics.labels() : topics.observations());
    say(sample.note());
    return Survey.of(sample.source(), settings, labelled);
  }
}
