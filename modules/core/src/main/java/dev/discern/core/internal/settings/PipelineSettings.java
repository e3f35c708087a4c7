package dev.discern.core.internal.settings;

import java.time.Duration;
import java.util.List;

/** The live pipeline's topics, pace, memory and connection. */
public final class PipelineSettings {
  public static final Setting<String> NAME =
      new Setting<>(
          "name",
          "discern",
          "The application id and the prefix of the topics.",
          PipelineSettings::topicName);
  public static final Setting<String> OBSERVATIONS = topic("observations", "events to score");
  public static final Setting<String> LABELS = topic("labels", "labels and labelled examples");
  public static final Setting<String> PREDICTIONS =
      topic("predictions", "one prediction for each observation");
  public static final Setting<String> MODELS = topic("models", "the kept models and the pin");
  public static final Setting<String> METRICS = topic("metrics", "error rates and drift events");
  public static final Setting<String> REJECTS =
      topic("rejects", "unusable records, with the cause");
  public static final Setting<Integer> PARTITIONS =
      Setting.whole(
          "topic.partitions", 4, 1, 10_000, "Partitions of the topics that Discern creates.");
  public static final Setting<String> OUTPUT_TIMESTAMP =
      Setting.choice(
          "output.timestamp",
          List.of("observation", "now"),
          "A prediction's timestamp: that of its `observation`, or `now`, so that retention does not delete the predictions of old records early.");
  public static final Setting<Duration> REFIT_INTERVAL =
      Setting.duration(
          "refit.interval",
          "1s",
          "Wall-clock time between refits. No model is published when nothing changed.");
  public static final Setting<Duration> FEEDBACK_WINDOW =
      Setting.duration(
          "feedback.window",
          "24h",
          "How long an observation waits for its label, and a label for its observation. `0` remembers nothing.");
  public static final Setting<String> DEFAULT_LABEL =
      new Setting<>(
          "feedback.default-label",
          "",
          "The label of an observation that has had none for `feedback.default-after`. Set it when only some classes are ever reported, such as fraud.",
          DefaultLabel::parseName);
  public static final Setting<Duration> DEFAULT_AFTER =
      new Setting<>(
          "feedback.default-after",
          "",
          "How long an observation waits before it is learned, with its reported label or else `feedback.default-label`. Defaults to `feedback.window`, and cannot be longer.",
          value -> value.isEmpty() ? Duration.ZERO : Durations.parse(value));
  public static final Setting<Integer> GUARD =
      Setting.whole(
          "guard.deviations",
          1_000_000,
          0,
          Integer.MAX_VALUE,
          "The pipeline rejects a label whose row has a feature this many standard deviations from its mean, unless its class keeps sending such rows. `0` turns the guard off.");
  public static final Setting<String> INITIAL_MODEL =
      Setting.text(
          "model.initial",
          "",
          "A model file to start from. Its rows are counted once, however many instances name it and however often they restart.");
  public static final Setting<Integer> MAX_WAITING =
      Setting.whole(
          "limits.waiting",
          100_000,
          0,
          Integer.MAX_VALUE,
          "How many observations of each partition may wait for the first model. Further ones are rejected.");
  public static final Setting<Integer> MAX_CLASSES =
      Setting.whole(
          "limits.classes",
          1000,
          2,
          100_000,
          "The most classes. A label that would add one more is rejected, and a file is refused.");
  public static final Setting<String> STATE_DIR =
      Setting.text(
          "state.dir",
          "",
          "The folder for local state and for the data of `run --embedded`. Defaults to `$XDG_STATE_HOME/discern` or `~/.local/state/discern`.");
  public static final Setting<Integer> STATE_MEMORY =
      Setting.whole(
          "state.memory-mb",
          0,
          0,
          Integer.MAX_VALUE,
          "The MiB outside the heap that the stores of one instance share for their caches and write buffers. With 0 each store has its own, of up to 100 MiB.");
  public static final Setting<String> KAFKA =
      Setting.text(
          "kafka.*",
          "",
          "Handed to every Kafka client and to Kafka Streams, without the prefix. The defaults are `kafka.bootstrap.servers=localhost:9092` and `kafka.processing.guarantee=exactly_once_v2`. `kafka.topic.*` overrides the [tuning of topics](operations.md#tuning).");

  static final List<Setting<?>> ALL =
      List.of(
          NAME,
          OBSERVATIONS,
          LABELS,
          PREDICTIONS,
          MODELS,
          METRICS,
          REJECTS,
          PARTITIONS,
          OUTPUT_TIMESTAMP,
          REFIT_INTERVAL,
          FEEDBACK_WINDOW,
          DEFAULT_LABEL,
          DEFAULT_AFTER,
          GUARD,
          INITIAL_MODEL,
          MAX_WAITING,
          MAX_CLASSES,
          STATE_DIR,
          STATE_MEMORY,
          KAFKA);

  private PipelineSettings() {}

  /** The topic that one of the {@code topic.*} settings names, or else its default name. */
  public static String topic(Settings settings, Setting<String> role) {
    String given = settings.get(role);
    return given.isEmpty() ? settings.get(NAME) + role.key().substring("topic".length()) : given;
  }

  private static Setting<String> topic(String role, String content) {
    return new Setting<>(
        "topic." + role,
        "",
        "The topic for " + content + ". Defaults to `<name>." + role + "`; created when missing.",
        value -> value.isEmpty() ? value : topicName(value));
  }

  private static String topicName(String value) {
    if (!value.matches("[A-Za-z0-9._-]{1,200}") || value.matches("\\.+")) {
      throw new IllegalArgumentException("up to 200 letters, digits, dots, dashes and underscores");
    }
    return value;
  }
}
