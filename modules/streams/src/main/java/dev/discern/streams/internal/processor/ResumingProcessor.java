package dev.discern.streams.internal.processor;

import static java.util.Objects.requireNonNull;

import dev.discern.streams.internal.reports.ReportEntry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a processor from seeing a record twice, whatever becomes of the group's offsets. It holds a
 * {@link ReadPosition} for each topic that the processor reads.
 */
public final class ResumingProcessor<V, KeyOut, ValueOut>
    implements Processor<byte[], V, KeyOut, ValueOut> {
  /**
   * What a processor reads.
   *
   * @param store in which the positions are kept
   * @param topics each of whose records reaches the processor directly
   * @param reportsLoss whether this processor counts the records that retention has deleted unread
   */
  public record Source(String store, List<String> topics, boolean reportsLoss) {}

  private final Processor<byte[], V, KeyOut, ValueOut> inner;
  private final Source source;
  private final SourceLogs logs;
  private final Map<String, ReadPosition> positions = new HashMap<>();
  private final Punctuation firstPunctuation = new Punctuation();
  private @Nullable ProcessorContext<KeyOut, ValueOut> context;
  private Runnable requestSave = this::save;
  private boolean hasState;
  private boolean checked;

  public ResumingProcessor(
      Processor<byte[], V, KeyOut, ValueOut> inner, Source source, SourceLogs logs) {
    this.inner = inner;
    this.source = source;
    this.logs = logs;
  }

  @Override
  public void init(ProcessorContext<KeyOut, ValueOut> context) {
    this.context = context;
    inner.init(context);
    // Only a store without a cache needs the journal to spare it a write for each record.
    if (inner instanceof ReportingProcessor<?> reporting) {
      reporting.journal().onSave(this::save);
      requestSave = reporting.journal()::requestSave;
      hasState = reporting.outbox().wasRestored();
    }
    boolean transactional =
        StreamsConfig.EXACTLY_ONCE_V2.equals(
            context.appConfigs().get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG));
    for (String topic : source.topics()) {
      positions.put(
          topic,
          new ReadPosition(
              new TopicPartition(topic, context.taskId().partition()),
              context.getStateStore(source.store()),
              logs,
              transactional,
              lossReporter(topic)));
    }
    checked = false;
    firstPunctuation.start(context, Duration.ofMillis(1), nowMs -> check());
  }

  private @Nullable LongConsumer lossReporter(String topic) {
    return source.reportsLoss() && inner instanceof ReportingProcessor<?> reporting
        ? lost ->
            reporting.outbox().add(new ReportEntry.Count(ReportEntry.Count.LOST + topic, lost))
        : null;
  }

  private void check() {
    firstPunctuation.cancel();
    checked = true;
    positions.values().forEach(position -> position.check(hasState));
    requestSave.run();
  }

  @Override
  public void process(Record<byte[], V> record) {
    if (!checked) {
      check();
    }
    RecordMetadata read = requireNonNull(context).recordMetadata().orElseThrow();
    ReadPosition position = requireNonNull(positions.get(read.topic()), read.topic());
    long offset = read.offset();
    if (position.isUnread(offset)) {
      inner.process(record);
      position.passed(offset);
      requestSave.run();
    }
  }

  private void save() {
    positions.values().forEach(ReadPosition::save);
  }

  @Override
  public void close() {
    firstPunctuation.cancel();
    inner.close();
  }
}
