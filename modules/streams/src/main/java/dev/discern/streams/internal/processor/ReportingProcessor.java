package dev.discern.streams.internal.processor;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.records.RecordPosition;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.state.Journal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The life cycle of a processor that works on one partition and reports to the coordinator. It
 * forwards values of several types, each to a child that is named after it with one of the suffixes
 * given here.
 *
 * @param <V> the values that it takes
 */
public abstract class ReportingProcessor<V> extends ContextualProcessor<byte[], V, byte[], Object> {
  public static final String REPORTS_SUFFIX = "-reports";
  public static final String REJECTS_SUFFIX = "-rejects";
  public static final String JOIN_SUFFIX = "-notes";

  /** Equal to the default commit interval, so that a report waits for about one commit. */
  private static final Duration REPORT_INTERVAL = Duration.ofMillis(100);

  private static final byte[] REPORT_KEY = {};

  private final String name;
  private final String journalName;
  private final Settings settings;
  private final ModelCache models;
  private final ThreadHealth health;
  private final Punctuation punctuation = new Punctuation();
  private final Map<Gauge, Sensor> gauges = new EnumMap<>(Gauge.class);
  private final List<Runnable> onClose = new ArrayList<>();
  private @Nullable Journal journal;
  private @Nullable ReportOutbox outbox;
  private @Nullable RejectSender rejects;

  protected ReportingProcessor(
      String name, String journalName, Settings settings, ModelCache models, ThreadHealth health) {
    this.models = models;
    this.name = name;
    this.journalName = journalName;
    this.settings = settings;
    this.health = health;
  }

  /**
   * Loads the processor's state. Kafka Streams opens a revived task's processors again, and they
   * must then forget all that they had not committed.
   */
  protected abstract void open(Journal journal, ReportOutbox outbox);

  /** Has the action run when the processor is closed, to give up what {@link #open} took. */
  protected final void onClose(Runnable action) {
    onClose.add(action);
  }

  /** Called ten times a second, just before the outbox is sent. */
  protected abstract void punctuate(long nowMs);

  @Override
  public final void init(ProcessorContext<byte[], Object> context) {
    super.init(context);
    close();
    models.load();
    Journal opened = new Journal(context, journalName);
    journal = opened;
    onClose(opened::close);
    ReportOutbox outbox =
        new ReportOutbox(
            opened.store(),
            name,
            settings,
            models.featureSets(),
            report -> forwardNow(REPORT_KEY, report, name + REPORTS_SUFFIX),
            opened::requestSave);
    this.outbox = outbox;
    opened.onSave(outbox::save);
    rejects = new RejectSender(context, name + REJECTS_SUFFIX, outbox);
    open(opened, outbox);
    punctuation.start(
        context,
        REPORT_INTERVAL,
        nowMs -> {
          health.heartbeat();
          punctuate(nowMs);
          outbox.send();
        });
  }

  @Override
  public final void close() {
    punctuation.cancel();
    onClose.forEach(Runnable::run);
    onClose.clear();
    gauges.values().forEach(sensor -> context().metrics().removeSensor(sensor));
    gauges.clear();
  }

  final Journal journal() {
    return requireNonNull(journal);
  }

  final ReportOutbox outbox() {
    return requireNonNull(outbox);
  }

  protected final <K> KeyValueStore<K, byte[]> store(String storeName) {
    return context().getStateStore(storeName);
  }

  protected final void measure(Gauge gauge, long value) {
    gauges.computeIfAbsent(gauge, unused -> gauge.register(context())).record((double) value);
  }

  protected final long nowMs() {
    return context().currentSystemTimeMs();
  }

  /** Forwards an internal record. Its timestamp is the wall clock, not an event time. */
  protected final void forwardNow(byte[] key, byte[] value, String child) {
    context().forward(new Record<>(key, value, nowMs()), child);
  }

  /** The record being processed, with where it was read. */
  protected final SourceRecord withPosition(Record<byte[], byte[]> record) {
    return new SourceRecord(RecordPosition.of(context()), record);
  }

  protected final void reject(SourceRecord source, Rejection rejection) {
    requireNonNull(rejects).send(source, rejection);
  }
}
