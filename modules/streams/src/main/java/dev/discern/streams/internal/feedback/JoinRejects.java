package dev.discern.streams.internal.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.RecordPosition;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.reports.ReportOutbox;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.processor.api.Record;

/** Rejects the labels that the join cannot use, each for its cause. */
final class JoinRejects {
  /** The reason for rejecting a label that finds no observation. */
  static final String NO_OBSERVATION = "no-observation";

  private final GapCounter gaps = new GapCounter();
  private final BiConsumer<SourceRecord, Rejection> sender;
  private final ReportOutbox outbox;
  private final String labelField;
  private final Rejection noObservation;
  private final Rejection forgottenRow;

  JoinRejects(Settings settings, BiConsumer<SourceRecord, Rejection> sender, ReportOutbox outbox) {
    this.sender = sender;
    this.outbox = outbox;
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    String window = "feedback.window (" + settings.text(PipelineSettings.FEEDBACK_WINDOW) + ")";
    noObservation =
        new Rejection(
            NO_OBSERVATION, "no observation with this id came within " + window + " of the label");
    forgottenRow =
        new Rejection(
            NO_OBSERVATION,
            "the updated row is older than "
                + window
                + ", so the update changes nothing; lengthen the window if labels come this late");
  }

  void reject(SourceRecord source, Rejection rejection) {
    sender.accept(source, rejection);
  }

  /** An example does not bring its record to the join, so its reject holds a label by id. */
  void rejectExample(byte[] id, String label, Arrival arrival, Rejection rejection) {
    byte[] json =
        JsonNodeFactory.instance.objectNode().put(labelField, label).toString().getBytes(UTF_8);
    reject(
        new SourceRecord(RecordPosition.UNKNOWN, new Record<>(id, json, arrival.recordTimeMs())),
        rejection);
  }

  void rejectUpdateOfForgottenRow(byte[] id, String label, Arrival arrival) {
    rejectExample(id, label, arrival, forgottenRow);
  }

  /** Rejects a label that has found no row, unless it is an example that has been learned. */
  void rejectUnmatched(JoinMessage.Labelling labelling) {
    if (labelling instanceof JoinMessage.Feedback feedback) {
      reject(feedback.source(), noObservation);
    } else if (labelling instanceof JoinMessage.PartialExample partial) {
      rejectFeatures(
          partial.source(),
          partial.example().label(),
          new Rejection(Rejection.MISSING_FEATURE, partial.message()));
    } else if (labelling instanceof JoinMessage.UnusableExample unusable) {
      rejectFeatures(
          unusable.source(),
          unusable.label(),
          new Rejection(unusable.reason(), unusable.message()));
    }
  }

  private void rejectFeatures(SourceRecord source, String label, Rejection rejection) {
    reject(source, rejection);
    if (rejection.isGap()) {
      outbox.add(gaps.count(label));
    }
  }
}
