package dev.discern.streams.internal.learn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.discern.formats.internal.records.RecordReader;
import dev.discern.formats.internal.records.Rejection;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.rejects.Rejects;
import dev.discern.streams.internal.rejects.Source;
import dev.discern.streams.internal.state.Pieces;
import java.time.Duration;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Learns one partition's examples, and hands its whole moments on, so that a repeat is harmless.
 */
public final class Trainer extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  public static final String STORE = "moments";
  public static final String HANDOVER = "handover";
  public static final String REJECTS = "rejected-labels";

  private final Settings settings;
  private final RecordReader reader;
  private @Nullable StoredMoments moments;
  private long handedOver;

  public Trainer(Settings settings) {
    this.settings = settings;
    this.reader = new RecordReader(settings);
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    // A revived task is initialised again, and must forget what it had not committed.
    moments = new StoredMoments(context.getStateStore(STORE), RecordSettings.features(settings));
    handedOver = 0;
    long pace = Math.max(50, settings.get(PipelineSettings.REFIT_INTERVAL).toMillis() / 2);
    context.schedule(Duration.ofMillis(pace), PunctuationType.WALL_CLOCK_TIME, this::handOver);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    try {
      reader.read(record.value());
      requireNonNull(moments).add(reader.label(), reader.row());
    } catch (Rejection rejection) {
      context().forward(Rejects.of(record, Source.of(context()), rejection), REJECTS);
    }
  }

  private void handOver(long now) {
    StoredMoments current = requireNonNull(moments);
    if (current.rows() != handedOver) {
      for (KeyValue<String, byte[]> piece :
          Pieces.split("partition-" + context().taskId().partition(), current.snapshot())) {
        context().forward(new Record<>(piece.key.getBytes(UTF_8), piece.value, now), HANDOVER);
      }
      handedOver = current.rows();
    }
  }
}
