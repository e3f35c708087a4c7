package dev.discern.cli.live;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.TopicRecord;
import dev.discern.streams.internal.topics.TopicSetup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** The latest records of a topic, in the order of their timestamps. */
public final class TopicSample {
  private static final int MOST_RECORDS = 20_000;
  private static final long MOST_CHARACTERS = 32 << 20;
  private static final Duration LONGEST_SILENCE = Duration.ofMinutes(1);

  /**
   * A record whose value is the schema and then the rest.
   *
   * @param schema the start of a Connect envelope, which is kept once for all that share it
   */
  private record Line(@Nullable String key, long timestamp, String schema, String rest) {}

  private final String topic;
  private final List<Line> lines = new ArrayList<>();
  private final Map<String, String> schemas = new HashMap<>();
  private long characters;
  private long others;

  private TopicSample(String topic) {
    this.topic = topic;
  }

  /** It commits no offsets and creates no topic. */
  public static TopicSample read(Settings settings, String topic) {
    TopicSetup.require(settings, topic);
    TopicSample sample = new TopicSample(topic);
    try (Watcher watcher = new Watcher(settings, topic, TimeFields.all(settings), ISO_8859_1)) {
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
          add(record, Watcher.line(record).strip());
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

  private void add(ConsumerRecord<String, String> record, String text) {
    if (text.startsWith("{")) {
      int cut = Math.max(0, text.indexOf("\"payload\""));
      int known = schemas.size();
      String schema = schemas.computeIfAbsent(text.substring(0, cut), same -> same);
      lines.add(new Line(record.key(), record.timestamp(), schema, text.substring(cut)));
      characters += text.length() - (schemas.size() == known ? cut : 0);
    } else {
      others++;
    }
  }

  public DataSource source() {
    return DataSource.of(
        "topic " + topic,
        lines.stream()
            .map(
                line ->
                    new TopicRecord(
                        line.key == null ? null : line.key.getBytes(ISO_8859_1),
                        line.timestamp,
                        line.schema + line.rest))
            .iterator());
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
