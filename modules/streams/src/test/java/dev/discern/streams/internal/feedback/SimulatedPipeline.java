package dev.discern.streams.internal.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.quality.Tally;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.MockTask;
import dev.discern.streams.internal.idlog.LogMemory;
import dev.discern.streams.internal.inputs.InputTopics;
import dev.discern.streams.internal.inputs.ProbedInputEnds;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.processor.ReportingProcessor;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.records.BytesFormat;
import dev.discern.streams.internal.records.TopicLimits;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.scoring.Predictor;
import dev.discern.streams.internal.state.StoreNames;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.Record;

/** The real readers and joins, on topics in memory and a clock that moves a commit at a time. */
final class SimulatedPipeline {
  static final long START_MS = 1_000_000_000_000L;
  static final long STEP_MS = 100;

  /** A partition, and how far it has been read. */
  static final class Log {
    final List<Record<byte[], byte[]>> records = new ArrayList<>();
    int read;
    long pausedUntilMs;

    /** The offset of the first record that is not yet written. */
    int end(long nowMs) {
      int end = read;
      while (end < records.size() && records.get(end).timestamp() <= nowMs) {
        end++;
      }
      return end;
    }

    long nextTimeMs(long nowMs) {
      return read < records.size() && nowMs >= pausedUntilMs
          ? records.get(read).timestamp()
          : Long.MAX_VALUE;
    }
  }

  final Map<Input, List<Log>> inputs = new EnumMap<>(Input.class);
  final List<Log> byId;
  final ThreadHealth health = new ThreadHealth();

  /** By the number of an observation: its class in the model, and when it was first learned. */
  final Map<Integer, String> learned = new TreeMap<>();

  final Map<Integer, Long> firstLearnedAtMs = new HashMap<>();
  final Tally outcomes = new Tally();
  final List<String> rejects = new ArrayList<>();

  /** The key of each prediction, and the coordinator's plain counts by name. */
  final List<String> predictions = new ArrayList<>();

  final Map<String, Long> counts = new HashMap<>();
  long nowMs = START_MS;
  boolean probeFails;

  private final Settings settings;
  private final boolean probes;
  private final boolean oneTopic;
  private final ModelCache models;
  private final List<MockTask> readers = new ArrayList<>();
  private final List<MockTask> joins = new ArrayList<>();

  /** Within a report an observation can have two rows, since unlearning comes last. */
  private final Map<Integer, List<String>> rows = new HashMap<>();

  private InputEnds ends;

  /**
   * @param probes true for the ends that {@code run} knows, and false for the library's guess
   */
  SimulatedPipeline(int partitions, int joinPartitions, boolean probes, String... given) {
    // A blend's rows are reported one by one.
    settings = Fixtures.settings(given).with(Map.of("model.kind", "auto", "guard.deviations", "0"));
    this.probes = probes;
    models = Fixtures.modelCache(settings);
    for (Input input : Input.values()) {
      inputs.put(input, Stream.generate(Log::new).limit(partitions).toList());
    }
    oneTopic = InputRules.of(settings).oneTopic();
    if (oneTopic) {
      inputs.put(Input.LABELS, inputs.get(Input.OBSERVATIONS));
    }
    byId = Stream.generate(Log::new).limit(joinPartitions).toList();
    for (int p = 0; p < partitions; p++) {
      readers.add(
          new MockTask(p, StoreNames.INTAKE_JOURNAL)
              .addStore(StoreNames.WAITING_OBSERVATIONS, Serdes.Long())
              .addStore(StoreNames.SCORED_IDS, Serdes.ByteArray()));
    }
    for (int p = 0; p < joinPartitions; p++) {
      joins.add(
          new MockTask(p, StoreNames.FEEDBACK_JOURNAL)
              .addStore(StoreNames.OBSERVATIONS, Serdes.ByteArray())
              .addStore(StoreNames.DEFERRED_LABELS, Serdes.ByteArray())
              .addStore(StoreNames.EARLY_LABEL_INDEX, Serdes.ByteArray())
              .addStore(StoreNames.EARLY_LABELS, Serdes.Long())
              .addStore(StoreNames.HELD_LABELS, Serdes.Long()));
    }
    restart();
  }

  /** Publishes a model of the classes c0 and c1. */
  void publishModel() {
    Fixtures.publish(Fixtures.model(1, settings), models);
  }

  void observe(int partition, String id, long timeMs, int number) {
    write(Input.OBSERVATIONS, partition, id, timeMs, "{\"a\":" + number + ",\"b\":0}");
  }

  /** A null name withdraws the label. */
  void label(int partition, String id, long timeMs, String name) {
    write(
        Input.LABELS, partition, id, timeMs, name == null ? null : "{\"label\":\"" + name + "\"}");
  }

  /** The record can be read from its time on, which must not be before that of the last. */
  void write(Input input, int partition, String key, long timeMs, String json) {
    byte[] value = json == null ? null : json.getBytes(UTF_8);
    inputs.get(input).get(partition).records.add(new Record<>(key.getBytes(UTF_8), value, timeMs));
  }

  /** Under exactly-once a crash is a restart from the last commit, as here. */
  void restart() {
    ends = probes ? new ProbedInputEnds() : new GuessedInputEnds();
    IntStream.range(0, readers.size()).forEach(this::restartReader);
    IntStream.range(0, joins.size()).forEach(this::restartJoin);
  }

  void restartReader(int partition) {
    BytesFormat format = new BytesFormat(settings, "predictions");
    readers
        .get(partition)
        .open(
            nowMs,
            new Predictor<>(
                settings,
                format,
                models,
                health,
                () -> TopicLimits.NONE,
                ends,
                new LogMemory(1),
                joins.size()),
            new LabelReader<>(settings, format.newReader(), models, health, ends, joins.size()));
  }

  void restartJoin(int partition) {
    joins
        .get(partition)
        .open(nowMs, new Joiner(settings, models, health, ends, new LogMemory(joins.size())));
  }

  void run(long durationMs) {
    for (long endMs = nowMs + durationMs; nowMs < endMs; ) {
      nowMs += STEP_MS;
      if (ends instanceof ProbedInputEnds probed && !probeFails) {
        probe(probed);
      }
      for (int p = 0; p < readers.size(); p++) {
        runTask(
            readers.get(p), inputs.get(Input.OBSERVATIONS).get(p), inputs.get(Input.LABELS).get(p));
      }
      for (int p = 0; p < joins.size(); p++) {
        runTask(joins.get(p), byId.get(p));
      }
    }
  }

  long gauge(Gauge gauge) {
    return Stream.concat(readers.stream(), joins.stream())
        .mapToLong(task -> task.gauge(gauge))
        .sum();
  }

  private void probe(ProbedInputEnds probed) {
    Map<TopicPartition, ProbedInputEnds.Offsets> offsets = new HashMap<>();
    inputs.forEach(
        (input, logs) -> {
          for (int p = 0; p < logs.size(); p++) {
            offsets.put(
                new TopicPartition(input.role(), p),
                new ProbedInputEnds.Offsets(logs.get(p).read, logs.get(p).end(nowMs), false));
          }
        });
    probed.update(
        new InputTopics(
            Map.of(Input.OBSERVATIONS, Set.of("observations"), Input.LABELS, Set.of("labels")),
            Map.of(),
            Set.of("observations", "labels")),
        offsets,
        nowMs);
  }

  /** Like Kafka Streams, it takes the records of its logs in the order of their timestamps. */
  private void runTask(MockTask task, Log... logs) {
    while (true) {
      int first = logs[0].nextTimeMs(nowMs) <= logs[logs.length - 1].nextTimeMs(nowMs) ? 0 : 1;
      Log log = logs[first];
      if (log.nextTimeMs(nowMs) > nowMs) {
        break;
      }
      task.process(first, log.records.get(log.read), log.read, nowMs);
      if (oneTopic && logs.length > 1) {
        task.process(1, log.records.get(log.read), log.read, nowMs);
      }
      log.read++;
    }
    task.punctuate(nowMs);
    task.commit();
    task.drain(this::route);
  }

  private void route(String child, Record<byte[], byte[]> record) {
    if (child.endsWith(ReportingProcessor.JOIN_SUFFIX)) {
      byId.get(IdPartitioner.partition(record.key(), byId.size())).records.add(record);
    } else if (child.endsWith(ReportingProcessor.REJECTS_SUFFIX)) {
      rejects.add(new String(record.headers().lastHeader("discern.reason").value(), UTF_8));
    } else if (child.equals(Predictor.PREDICTIONS)) {
      predictions.add(new String(record.key(), UTF_8));
    } else if (child.endsWith(ReportingProcessor.REPORTS_SUFFIX)) {
      coordinate(Fixtures.reportCodec(settings).decode(record.value()).entries());
    }
  }

  private void coordinate(List<ReportEntry> entries) {
    Set<Integer> changed = new HashSet<>();
    for (ReportEntry entry : entries) {
      if (entry instanceof ReportEntry.Learn learn) {
        int number = (int) learn.row().row().numbers()[0];
        rows.computeIfAbsent(number, unused -> new ArrayList<>()).add(learn.row().label());
        firstLearnedAtMs.putIfAbsent(number, nowMs);
        changed.add(number);
      } else if (entry instanceof ReportEntry.Unlearn unlearn) {
        int number = (int) unlearn.row().row().numbers()[0];
        assertThat(rows.get(number).remove(unlearn.row().label())).as("was learned").isTrue();
        changed.add(number);
      } else if (entry instanceof ReportEntry.Tallied tallied) {
        outcomes.addAll(tallied.tally());
      } else if (entry instanceof ReportEntry.Count count) {
        counts.merge(count.name(), count.change(), Long::sum);
      }
    }
    for (int number : changed) {
      assertThat(rows.get(number)).as("the rows of %d", number).hasSizeLessThan(2);
      learned.compute(number, (unused, old) -> rows.get(number).stream().findAny().orElse(null));
    }
  }
}
