package dev.discern.streams.internal.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.quality.Tally;
import dev.discern.core.internal.settings.DefaultLabel;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.idlog.IdLog;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.reports.ReportOutbox;
import dev.discern.streams.internal.training.LabelAdmission;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.WindowStore;

/** One partition of the join, with a clock that the test sets. */
final class JoinRig implements AutoCloseable {
  static final long WINDOW_MS = 10_000;

  /** The partitions of each input. */
  static final int PARTITIONS = 2;

  final Settings settings = Fixtures.settings("feedback.window", "10s");
  final ModelCache models = Fixtures.modelCache(settings);
  final KeyValueStore<String, byte[]> journal = Fixtures.store(Serdes.String());
  final WindowStore<byte[], byte[]> storeV1;
  final List<ReportEntry> reported = new ArrayList<>();
  final List<String> rejects = new ArrayList<>();
  long nowMs = 1_000_000_000_000L;

  final KeyValueStore<byte[], byte[]> store = Fixtures.store(Serdes.ByteArray());
  private final KeyValueStore<Long, byte[]> early = Fixtures.store(Serdes.Long());
  private final KeyValueStore<byte[], byte[]> earlyIndex = Fixtures.store(Serdes.ByteArray());
  private final KeyValueStore<Long, byte[]> held = Fixtures.store(Serdes.Long());
  private final KeyValueStore<byte[], byte[]> deferred = Fixtures.store(Serdes.ByteArray());
  private final JoinCodec codec = Fixtures.joinCodec();
  private final ReportOutbox outbox =
      new ReportOutbox(
          Fixtures.store(Serdes.String()),
          "join",
          // A blend's rows are reported one by one.
          Fixtures.settings("model.kind", "auto"),
          Fixtures.featureSets(settings),
          report -> reported.addAll(Fixtures.reportCodec(settings).decode(report).entries()),
          () -> {});
  private JoinSequencer sequencer;
  private IdLog log;
  private ObservationStore observations;
  private DeferredLabels deferredLabels;
  private long offset;
  private boolean committing = true;

  JoinRig(Path folder) {

    storeV1 = open(ObservationStoreV1.builder(WINDOW_MS), folder);
    restart(settings);
  }

  private static WindowStore<byte[], byte[]> open(
      StoreBuilder<WindowStore<byte[], byte[]>> builder, Path folder) {
    WindowStore<byte[], byte[]> opened = builder.withLoggingDisabled().build();
    opened.init(
        new MockProcessorContext<>(new Properties(), new TaskId(0, 0), folder.toFile())
            .getStateStoreContext(),
        opened);
    return opened;
  }

  /** Forgets all that is not in a store. */
  void restart(Settings next) {
    StoredFeatureSets stored = new StoredFeatureSets(journal);
    JoinCodec own = new JoinCodec(new FeatureSets(FeatureSettings.features(next), stored::find));
    long windowMs = next.get(PipelineSettings.FEEDBACK_WINDOW).toMillis();
    log = new IdLog(store, new IdLog.Limits(16, 1 << 16, () -> 1 << 20), () -> {}, nowMs);
    DefaultLabel defaultLabel = DefaultLabel.of(next);
    deferredLabels =
        new DeferredLabels(deferred, defaultLabel == null ? 0 : defaultLabel.afterMs(), () -> {});
    observations =
        new ObservationStore(log, new ObservationStoreV1(storeV1, journal, own), own, windowMs);
    LabelJoin join =
        new LabelJoin(
            next,
            Fixtures.store(Serdes.String()),
            observations,
            new EarlyLabels(early, earlyIndex, own),
            deferredLabels,
            models,
            new LabelAdmission(next, models),
            outbox,
            (source, rejection) -> rejects.add(rejection.reason()));
    sequencer = new JoinSequencer(join, own, stored, held, journal, true, nowMs);
  }

  void send(String id, JoinMessage message) {
    sequencer.accept(id.getBytes(UTF_8), codec.encode(message), nowMs, nowMs);
    commit();
  }

  private void commit() {
    if (!committing) {
      return;
    }
    log.save();
    deferredLabels.save();
    outbox.send();
  }

  /** An observation that was written at the time and is read now. */
  StoredObservation observation(long timeMs, double... row) {
    return observation(new Arrival(nowMs, timeMs, false), row);
  }

  StoredObservation observation(Arrival arrival, double... row) {
    return new StoredObservation(
        arrival,
        new StoredObservation.FromObservation(offset++),
        arrival.recordTimeMs(),
        Fixtures.numbers(row),
        Fixtures.observation().prediction(),
        null);
  }

  /** An observation of the present that has to wait for a model. */
  StoredObservation observeUnscored(String id, double... row) {
    StoredObservation scored = observation(nowMs, row);
    observe(
        id,
        new StoredObservation(scored.arrival(), scored.origin(), nowMs, scored.row(), null, null));
    return scored;
  }

  void observe(String id, StoredObservation observation) {
    send(id, codec.decode(codec.encode(observation)));
  }

  /** As when the join is behind: it does not commit before the labels have passed the time. */
  void catchUp(long timeMs, Runnable messages) {
    committing = false;
    messages.run();
    for (int partition = 0; partition < PARTITIONS; partition++) {
      send("0", new JoinMessage.Progress(Input.LABELS, partition, PARTITIONS, timeMs, 0, nowMs));
    }
    committing = true;
    readToEnd(Input.OBSERVATIONS);
  }

  void observe(String id, long timeMs, double... row) {
    observe(id, observation(timeMs, row));
  }

  void label(String id, long timeMs, JoinMessage.Labelling labelling) {
    send(id, new JoinMessage.Timed(new Arrival(nowMs, timeMs, false), labelling));
  }

  void label(String id, long timeMs, String name) {
    label(id, timeMs, new JoinMessage.Label(name, Fixtures.sourceRecord()));
  }

  /** One partition says which record time it has reached, with more still to read. */
  void reach(Input input, int partition, long timeMs) {
    report(new JoinMessage.Progress(input, partition, PARTITIONS, timeMs, 0, nowMs));
  }

  /** All partitions of the inputs say that they have nothing left. */
  void readToEnd(Input... inputs) {
    for (Input input : inputs) {
      for (int partition = 0; partition < PARTITIONS; partition++) {
        report(new JoinMessage.Progress(input, partition, PARTITIONS, 0, nowMs, nowMs));
      }
    }
  }

  private void report(JoinMessage.Progress progress) {
    send("0", progress);
    // A punctuation stops after a while, and the next one goes on.
    for (long before = -1; before != work(); ) {
      before = work();
      sequencer.punctuate(nowMs);
      observations.expire(
          sequencer.watermark(Input.LABELS), deferredLabels.earliestTimeMs(), nowMs);
      commit();
    }
  }

  private long work() {
    return reported.size() + rejects.size() - held.approximateNumEntries();
  }

  /** Lets time pass a second at a time, with the given inputs quiet and the other one silent. */
  void idle(long durationMs, Input... quiet) {
    for (long left = durationMs; left > 0; left -= 1000) {
      nowMs += Math.min(left, 1000);
      readToEnd(quiet);
    }
  }

  /** The changes to the training data among the reported entries from this one on. */
  List<String> changesFrom(int entry) {
    List<String> changes = new ArrayList<>();
    for (ReportEntry one : reported.subList(entry, reported.size())) {
      if (one instanceof ReportEntry.Learn learn) {
        changes.add("learn " + describe(learn.row()));
      } else if (one instanceof ReportEntry.Unlearn unlearn) {
        changes.add("unlearn " + describe(unlearn.row()));
      }
    }
    return changes;
  }

  /** The rows that have been learned and not taken out again. */
  List<String> learned() {
    List<String> rows = new ArrayList<>();
    for (ReportEntry one : reported) {
      if (one instanceof ReportEntry.Learn learn) {
        rows.add(describe(learn.row()));
      } else if (one instanceof ReportEntry.Unlearn unlearn
          && !rows.remove(describe(unlearn.row()))) {
        throw new AssertionError("Never learned: " + describe(unlearn.row()));
      }
    }
    return rows;
  }

  private static String describe(TrainingRow row) {
    return row.label() + " " + Arrays.toString(row.row().numbers());
  }

  long outcomes() {
    Tally total = new Tally();
    for (ReportEntry entry : reported) {
      if (entry instanceof ReportEntry.Tallied tallied) {
        total.addAll(tallied.tally());
      }
    }
    return total.confusion().outcomes();
  }

  /** How many labels' delays have been counted. */
  long delays() {
    return IntStream.range(0, Long.SIZE).mapToLong(n -> count(ReportEntry.Count.DELAY + n)).sum();
  }

  long count(String name) {
    return reported.stream()
        .mapToLong(
            entry ->
                entry instanceof ReportEntry.Count count && count.name().equals(name)
                    ? count.change()
                    : 0)
        .sum();
  }

  int storedObservations() {
    return (int) log.size();
  }

  @Override
  public void close() {
    storeV1.close();
  }
}
