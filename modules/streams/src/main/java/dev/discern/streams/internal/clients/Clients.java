package dev.discern.streams.internal.clients;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.streams.StreamsConfig;

/** What the Kafka clients are configured with. */
public final class Clients {
  /** Change this with the version of any format that instances send to each other. */
  public static final String CLIENT_ID_SUFFIX = "-format2";

  /** After a crash, work waits for the session and the open transaction to time out. */
  private static final int TIMEOUT_MS = 7000;

  private static final int COMMIT_INTERVAL_MS = 100;

  private static final int KAFKA_REQUEST_TIMEOUT_MS = 30_000;

  /** The default of the broker, which decides it under the streams protocol. */
  private static final Duration STREAMS_SESSION_TIMEOUT = Duration.ofSeconds(45);

  private Clients() {}

  /** A new map of the {@code kafka.*} settings, without their prefix. */
  public static Map<String, Object> config(Settings settings) {
    Map<String, Object> config = new HashMap<>(settings.family(PipelineSettings.KAFKA));
    config.putIfAbsent(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "localhost:9092");
    // Only Kafka Streams knows the streams protocol, and no other client here joins a group.
    config.remove(StreamsConfig.GROUP_PROTOCOL_CONFIG);
    // An admin client refuses a time-out of calls that is shorter than that of one request.
    long callMs = number(settings, "default.api.timeout.ms", KAFKA_REQUEST_TIMEOUT_MS);
    if (callMs < KAFKA_REQUEST_TIMEOUT_MS) {
      config.putIfAbsent("request.timeout.ms", "" + callMs);
    }
    return config;
  }

  /** For the Kafka Streams of {@code run}, which has no operators but Discern's. */
  public static Properties streamsConfig(Settings settings, Path state) {
    Properties config = libraryConfig(settings, state);
    // Observations do not wait for labels that have yet to be fetched, nor the other way round.
    config.putIfAbsent(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, -1);
    String name = settings.get(PipelineSettings.NAME);
    config.put(
        StreamsConfig.CLIENT_ID_CONFIG,
        config.getOrDefault(StreamsConfig.CLIENT_ID_CONFIG, name + "-" + UUID.randomUUID())
            + CLIENT_ID_SUFFIX);
    return config;
  }

  /** The settings, with an application's configuration of Kafka Streams over {@code kafka.*}. */
  public static Settings withStreamsConfig(Settings settings, Properties config) {
    String name = settings.get(PipelineSettings.NAME);
    Object applicationId = config.getOrDefault(StreamsConfig.APPLICATION_ID_CONFIG, name);
    if (!applicationId.equals(name)) {
      throw new InputException(
          "Setting name is '%s', but must be the application.id, '%s'"
              .formatted(name, applicationId));
    }
    Map<String, String> given = new HashMap<>();
    config.forEach((key, value) -> given.put("kafka." + key, text(value)));
    return settings.with(given);
  }

  /** A value of Kafka's configuration, as it would be written in a file. */
  public static String text(Object value) {
    if (value instanceof Collection<?> list) {
      return list.stream().map(Clients::text).collect(Collectors.joining(","));
    }
    return value instanceof Class<?> type ? type.getName() : value.toString();
  }

  /** For any Kafka Streams that runs Discern: its defaults, and the {@code kafka.*} settings. */
  public static Properties libraryConfig(Settings settings, Path state) {
    Properties config = new Properties();
    config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, COMMIT_INTERVAL_MS);
    config.put(StreamsConfig.STATE_DIR_CONFIG, state.toString());
    config.put("isolation.level", "read_committed");
    if (!usesStreamsProtocol(settings)) {
      config.put("session.timeout.ms", TIMEOUT_MS);
      config.put("heartbeat.interval.ms", 1000);
    }
    // Kafka Streams holds the commit interval against the prefixed form alone.
    config.put(
        StreamsConfig.producerPrefix("transaction.timeout.ms"),
        "" + transactionTimeoutMs(settings));
    // New partitions are found, and new instances are given their share, this soon.
    config.put("metadata.max.age.ms", 10_000);
    config.put(StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG, 60_000);

    config.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 32 << 20);
    config.put(StreamsConfig.POLL_MS_CONFIG, 25);
    config.put("batch.size", 128 << 10);
    // A commit then finds most records sent, and their partitions added to the transaction.
    config.put("linger.ms", 20);
    // The system sizes the sockets. A fetch of many partitions comes in many small packets, which
    // overflow Kafka's default of 64 KiB, and one that is dropped holds the thread up for 200 ms.
    config.put(StreamsConfig.RECEIVE_BUFFER_CONFIG, -1);
    config.put(StreamsConfig.SEND_BUFFER_CONFIG, -1);
    config.putAll(config(settings));
    config.putAll(settings.family(PipelineSettings.KAFKA));
    config
        .entrySet()
        .removeIf(
            one ->
                one.getKey().toString().startsWith(StreamsConfig.TOPIC_PREFIX)
                    && one.getValue().equals(""));
    config.put(StreamsConfig.APPLICATION_ID_CONFIG, settings.get(PipelineSettings.NAME));
    return config;
  }

  private static long transactionTimeoutMs(Settings settings) {
    long commitMs = number(settings, StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, COMMIT_INTERVAL_MS);
    long timeoutMs =
        number(
            settings,
            "producer.transaction.timeout.ms",
            number(
                settings,
                "transaction.timeout.ms",
                TIMEOUT_MS + Math.max(0, commitMs - COMMIT_INTERVAL_MS)));
    if (timeoutMs < commitMs
        && !given(settings, StreamsConfig.PROCESSING_GUARANTEE_CONFIG)
            .equals(StreamsConfig.AT_LEAST_ONCE)) {
      throw new InputException(
          "Every transaction would time out before its commit; set kafka.transaction.timeout.ms above kafka.commit.interval.ms, or leave it out");
    }
    return timeoutMs;
  }

  public static boolean usesStreamsProtocol(Settings settings) {
    return given(settings, StreamsConfig.GROUP_PROTOCOL_CONFIG).equalsIgnoreCase("streams");
  }

  /** Whether a partition that the group has never read is read from its end. */
  public static boolean startsAtTheEnd(Settings settings) {
    return given(settings, consumerKey(settings, "auto.offset.reset")).equals("latest");
  }

  /** How long a killed instance stays in the group. */
  public static Duration sessionTimeout(Settings settings) {
    return usesStreamsProtocol(settings)
        ? STREAMS_SESSION_TIMEOUT
        : Duration.ofMillis(
            number(settings, consumerKey(settings, "session.timeout.ms"), TIMEOUT_MS));
  }

  /** The most specific form in which a setting of the main consumer was given. */
  private static String consumerKey(Settings settings, String key) {
    return Stream.of(StreamsConfig.mainConsumerPrefix(key), StreamsConfig.consumerPrefix(key))
        .filter(prefixed -> !given(settings, prefixed).isEmpty())
        .findFirst()
        .orElse(key);
  }

  /** A {@code kafka.*} setting that is a whole number. */
  public static long number(Settings settings, String key, long fallback) {
    String value = given(settings, key);
    if (!value.matches("(-?\\d{1,18})?")) {
      throw new InputException(
          "Setting kafka." + key + " is '" + value + "', but must be a whole number");
    }
    return value.isEmpty() ? fallback : Long.parseLong(value);
  }

  private static String given(Settings settings, String key) {
    return settings.family(PipelineSettings.KAFKA).getOrDefault(key, "");
  }
}
