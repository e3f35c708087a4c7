package dev.discern.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.streams.internal.topics.TopicSetup;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The latest records of a topic, as a file of JSON Lines in the order of their timestamps. */
public final class TopicSample {
  private static final int MOST_RECORDS = 20_000;
  private static final long MOST_CHARACTERS = 32 << 20;
  private static final Duration LONGEST_SILENCE = Duration.ofMinutes(1);

  private record Line(long timestamp, String text) {}

  private final String topic;
  private final List<Line> lines = new ArrayList<>();
  private long characters;
  private long others;

  private TopicSample(String topic) {
    this.topic = topic;
  }

  /** It commits no offsets and creates no topic. */
  public static TopicSample read(Settings settings, String topic) {
    TopicSetup.require(settings, topic);
    TopicSample sample = new TopicSample(topic);
    try (Watcher watcher = new Watcher(settings, topic)) {
      watcher.skipToLast(MOST_RECORDS);
      sample.fill(watcher);
    }
    if (sample.lines.isEmpty()) {
      throw new InputException(
          sample.others == 0
              ? "Topic " + topic + " has no records to choose the settings from"
              : "No record of topic "
                  + topic
                  + " is a JSON object; for Avro, set schema.registry.url");
    }
    sample.lines.sort(Comparator.comparingLong(Line::timestamp));
    return sample;
  }

  private void fill(Watcher watcher) {
    long heard = System.nanoTime();
    while (hasRoom() && !watcher.hasCaughtUp()) {
      for (ConsumerRecord<String, String> record : watcher.poll()) {
        heard = System.nanoTime();
        if (record.value() != null && hasRoom()) {
          add(record.timestamp(), Watcher.line(record).strip());
        }
      }
      if (System.nanoTime() - heard > LONGEST_SILENCE.toNanos()) {
        throw new IllegalStateException("Kafka stopped answering before the end of topic " + topic);
      }
    }
  }

  private boolean hasRoom() {
    return lines.size() < MOST_RECORDS && characters < MOST_CHARACTERS;
  }

  private void add(long timestamp, String text) {
    if (text.startsWith("{")) {
      lines.add(new Line(timestamp, text));
      characters += text.length();
    } else {
      others++;
    }
  }

  public DataSource source() {
    String text = lines.stream().map(Line::text).collect(joining("\n"));
    return DataSource.of("topic " + topic, new ByteArrayInputStream(text.getBytes(UTF_8)));
  }

  /** How much was read. */
  public String note() {
    return "Read the latest %d records of topic %s%s."
        .formatted(
            lines.size(),
            topic,
            others == 0 ? "" : ", and passed over " + others + " that are not JSON objects");
  }
}
