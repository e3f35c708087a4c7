package dev.discern.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.formats.internal.records.RecordReader;
import dev.discern.streams.internal.records.AnswerHeader;
import dev.discern.streams.internal.records.RejectRecords;
import java.io.IOException;
import java.util.UUID;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Turns the JSON of a request into records for the input topics. Each method throws a {@link
 * Rejection} for what the pipeline would reject on reading it.
 */
final class IngestRecords {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String NO_ID = "no-id";

  /** A record to store, and the JSON that the caller gets once it is stored. */
  record Accepted(Record<byte[], byte[]> record, byte[] reply) {}

  private final AnswerHeader answers;
  private final String idField;
  private final String labelIdField;
  private final String labelField;
  private final InputRules rules;
  private final boolean joinsLabels;

  IngestRecords(Settings settings, AnswerHeader answers) {
    this.answers = answers;
    idField = settings.get(RecordSettings.ID_FIELD);
    labelIdField = RecordSettings.idFieldOfLabels(settings);
    rules = InputRules.of(settings);
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    joinsLabels = !settings.get(PipelineSettings.FEEDBACK_WINDOW).isZero();
  }

  /**
   * @param model null before the first model; the observation then waits in the pipeline
   */
  Accepted observation(RecordScorer scorer, byte[] json, @Nullable TrainedModel model) {
    scorer.readObservation(json);
    if (rules.oneTopic() && scorer.reader().hasLabel()) {
      throw new Rejection(
          "labelled",
          "one topic holds both inputs, so a record with a label is not scored; send it to "
              + Ingest.LABELS);
    }
    String id = scorer.reader().id();
    if (id == null) {
      id = UUID.randomUUID().toString();
      if (!worksAsKey(id, scorer)) {
        throw new Rejection(
            NO_ID,
            "key.format allows no made-up id; give the observation the field '" + idField + "'");
      }
    }
    Record<byte[], byte[]> record = record(id, json);
    byte[] reply = model == null ? reply(id) : scorer.predict(model, id);
    if (model != null) {
      answers.add(record, reply);
    }
    RejectRecords.requireFit(record, "The observation with its prediction");
    return new Accepted(record, reply);
  }

  Accepted label(RecordScorer scorer, byte[] json) {
    RecordReader reader = scorer.parseLabel(json);
    boolean isExample = reader.readParsedLabelled();
    String id = reader.id();
    if (!isExample && !joinsLabels) {
      throw new Rejection("no-observation", "the label has no features, and feedback.window is 0");
    }
    if (!isExample && id == null) {
      throw new Rejection(
          NO_ID,
          "the label has neither features nor an id; give it the field '" + labelIdField + "'");
    }
    boolean retracts = !isExample && hasNullLabel(json);
    // On a topic that holds the rows too, a tombstone would say that the row is gone.
    boolean asTombstone = retracts && !rules.oneTopic();
    if (asTombstone && !worksAsKey(requireNonNull(id), scorer)) {
      throw new Rejection(
          Rejection.BAD_KEY, "under this key.format, a label is taken back only on the topic");
    }
    if (!retracts) {
      reader.label(); // Rejects a record that has none.
    }
    Record<byte[], byte[]> record = record(id, asTombstone ? null : json);
    RejectRecords.requireFit(record, "The label");
    return new Accepted(record, reply(id));
  }

  private boolean hasNullLabel(byte[] json) {
    try {
      return JSON.readTree(json).path(labelField).isNull();
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether the pipeline reads the id back from a key that holds its text. */
  private static boolean worksAsKey(String id, RecordScorer scorer) {
    try {
      // As with values, a key that looks framed must not lead to the schema registry.
      return id.charAt(0) != 0 && id.equals(scorer.reader().keyText(id.getBytes(UTF_8)));
    } catch (Rejection otherFormat) {
      return false;
    }
  }

  private static Record<byte[], byte[]> record(@Nullable String id, byte @Nullable [] value) {
    return new Record<>(id == null ? null : id.getBytes(UTF_8), value, System.currentTimeMillis());
  }

  private static byte[] reply(@Nullable String id) {
    return JSON.createObjectNode().put("id", id).toString().getBytes(UTF_8);
  }
}
