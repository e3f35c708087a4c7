package dev.discern.server;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.server.IngestRecords.Accepted;
import dev.discern.server.ingest.RequestWriter;
import dev.discern.server.ingest.WriteFailure;
import dev.discern.server.pipeline.PipelineView;
import dev.discern.streams.internal.topics.Topics;
import io.javalin.http.Context;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.apache.kafka.streams.processor.api.Record;

/** Stores the observations or labels of a request, all or none, and only then answers. */
final class Ingest implements AutoCloseable {
  static final String OBSERVATIONS = "/api/observations";
  static final String LABELS = "/api/labels";

  /** An array is held in memory with its predictions, and written within one short transaction. */
  private static final int MAX_ELEMENTS = 10_000;

  private static final int MAX_REPLY_BYTES = 16 << 20;

  private final PipelineView pipeline;
  private final Topics topics;
  private final RecordScorer.Pool scorers;
  private final IngestRecords records;
  private final RequestWriter writer;

  Ingest(Settings settings, PipelineView pipeline) {
    this.pipeline = pipeline;
    topics = Topics.of(settings);
    scorers = new RecordScorer.Pool(settings);
    records = new IngestRecords(settings, pipeline.answers());
    writer = pipeline.openWriter(settings);
  }

  void observations(Context http, byte[] body) throws IOException, InterruptedException {
    TrainedModel model = pipeline.model();
    byte[] reply =
        store(
            topics.observations(),
            body,
            (scorer, json) -> records.observation(scorer, json, model));
    http.status(model == null ? 202 : 200).contentType("application/json").result(reply);
  }

  void labels(Context http, byte[] body) throws IOException, InterruptedException {
    byte[] reply = store(topics.labels(), body, records::label);
    http.status(202).contentType("application/json").result(reply);
  }

  /** Stores the record or the array of records in the body, and returns the reply. */
  private byte[] store(String topic, byte[] body, BiFunction<RecordScorer, byte[], Accepted> accept)
      throws IOException, InterruptedException {
    List<Record<byte[], byte[]>> accepted = new ArrayList<>();
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    try (RecordScorer scorer = scorers.borrow()) {
      Consumer<byte[]> add =
          json -> {
            Accepted one = accept.apply(scorer, json);
            accepted.add(one.record());
            reply.writeBytes(one.reply());
          };
      if (JsonElements.isArray(body)) {
        addEach(body, add, reply);
      } else {
        add.accept(body);
      }
    } catch (Rejection rejection) {
      int status = rejection.reason().equals(Rejection.OVER_LIMIT) ? 413 : 400;
      throw new Refusal(status, rejection.reason(), rejection.getMessage());
    }
    try {
      writer.write(topic, accepted);
    } catch (WriteFailure failure) {
      throw refusal(failure);
    }
    return reply.toByteArray();
  }

  private static void addEach(byte[] array, Consumer<byte[]> add, ByteArrayOutputStream reply)
      throws IOException {
    reply.write('[');
    JsonElements.forEach(
        array,
        (index, from, to) -> {
          if (index == MAX_ELEMENTS || reply.size() > MAX_REPLY_BYTES) {
            throw new Rejection(
                Rejection.OVER_LIMIT,
                "the array is too long; send at most " + index + " at a time");
          }
          if (index > 0) {
            reply.write(',');
          }
          try {
            add.accept(Arrays.copyOfRange(array, from, to));
          } catch (Rejection rejection) {
            throw new Rejection(
                rejection.reason(),
                "nothing was stored, because of element " + index + ": " + rejection.getMessage());
          }
        });
    reply.write(']');
  }

  private static Refusal refusal(WriteFailure failure) {
    String cause = failure.getMessage();
    return switch (failure.fate()) {
      case NOT_STORED -> new Refusal(503, "not-stored", "Nothing was stored: " + cause);
      case TOO_LARGE -> new Refusal(413, Rejection.OVER_LIMIT, "Nothing was stored: " + cause);
      case UNKNOWN ->
          new Refusal(504, "unconfirmed", "The request was stored whole or not at all: " + cause);
    };
  }

  @Override
  public void close() {
    writer.close();
  }
}
