package dev.discern.streams.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.coordinator.Coordinator;
import dev.discern.streams.internal.feedback.GuessedInputEnds;
import dev.discern.streams.internal.feedback.LabelReader;
import dev.discern.streams.internal.models.ModelCache;
import dev.discern.streams.internal.processor.ReportingProcessor;
import dev.discern.streams.internal.processor.ThreadHealth;
import dev.discern.streams.internal.quality.MetricsCache;
import dev.discern.streams.internal.records.BytesFormat;
import dev.discern.streams.internal.state.StoreNames;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** The process behind {@link BoundedMemoryTest}: one partition of labels and the coordinator. */
public final class Flood {
  private static final int MILLION = 1_000_000;
  private static final int WIDE = 100;
  private static final int RECORDS_PER_PUNCTUATION = 5000;

  private final MockProcessorContext<byte[], Object> intake = new MockProcessorContext<>();
  private final MockProcessorContext<String, byte[]> merging = new MockProcessorContext<>();
  private final Map<String, Integer> rejects = new HashMap<>();
  private final ModelCache models;
  private final LabelReader<byte[]> reader;
  private final Coordinator coordinator;
  private long nowMs = System.currentTimeMillis();
  private int records;

  private Flood() {
    this("features", "a,shop", "feature.shop.type", "category");
  }

  private Flood(String... given) {
    Settings settings = Fixtures.settings(given).with(Map.of("refit.interval", "10s"));
    ThreadHealth health = new ThreadHealth();
    models = Fixtures.modelCache(settings);
    addStore(intake, StoreNames.INTAKE_JOURNAL, Serdes.String(), Serdes.ByteArray());
    addStore(
        intake, StoreNames.commitHook(StoreNames.INTAKE_JOURNAL), Serdes.Long(), Serdes.Long());
    addStore(merging, StoreNames.COORDINATOR, Serdes.String(), Serdes.ByteArray());
    reader =
        new LabelReader<>(
            settings,
            new BytesFormat(settings, "predictions").newReader(),
            models,
            health,
            new GuessedInputEnds(),
            1);
    coordinator =
        new Coordinator(settings, null, models, new MetricsCache(), health, Runnable::run);
    intake.setCurrentSystemTimeMs(nowMs);
    merging.setCurrentSystemTimeMs(nowMs);
    reader.init(intake);
    coordinator.init(merging);
  }

  public static void main(String[] unused) {
    new Flood().distinctLabels();
    new Flood(
            "features",
            "x[" + WIDE + "]",
            "model.kind",
            "auto",
            "model.half-life",
            "auto",
            "topic.partitions",
            "1")
        .distinctLabelsOfWideRows();
    new Flood().distinctLevels();
    new Flood().oversizedRecords();
  }

  private void distinctLabels() {
    for (int i = 0; i < MILLION; i++) {
      send(example(i, "s", "class" + i));
    }
    punctuate();
    assertThat(rejects).isEqualTo(Map.of("too-many-classes", MILLION - 1000));
  }

  /** Here the heap sets the limit. Each model lets the reader admit its share of what is left. */
  private void distinctLabelsOfWideRows() {
    Random random = new Random(1);
    int sent = 0;
    for (int classes = -1; models.newest() == null || models.newest().examples() > classes; ) {
      classes = sent - rejects.getOrDefault("too-many-classes", 0);
      for (int i = 0; i < 200; i++) {
        send(
            "{\"x\":"
                + Arrays.toString(random.doubles(WIDE).toArray())
                + ",\"label\":\"class"
                + sent++
                + "\"}");
      }
      punctuate();
      awaitModel(sent - rejects.getOrDefault("too-many-classes", 0));
    }
    assertThat(rejects).containsOnlyKeys("too-many-classes");
    assertThat(models.newest().classifier().classes()).hasSizeBetween(50, 200);
  }

  private void distinctLevels() {
    for (int i = 0; i < MILLION; i++) {
      send(example(i % 7, "shop" + i, "class" + i % 2));
    }
    TrainedModel model = awaitModel(MILLION);
    assertThat(rejects).isEmpty();
    assertThat(model.moments().dimension()).isLessThan(40);
    assertThat(ModelCodec.encode(model).length).isLessThan(4 << 20);
  }

  private void oversizedRecords() {
    String fine = example(1, "s", "c").substring(1);
    for (String record :
        List.of(
            "{\"pad\":\"" + "x".repeat(17 << 20) + "\"," + fine,
            "{\"pad\":" + "[".repeat(MILLION) + "," + fine,
            "{\"" + "n".repeat(MILLION) + "\":1," + fine,
            "{\"id\":\"" + "i".repeat(MILLION) + "\"," + fine,
            example("9".repeat(MILLION), "s", "c"),
            example(1, "s", "c".repeat(MILLION)))) {
      rejects.clear();
      send(record);
      punctuate();
      assertThat(rejects).as(record.substring(0, 40)).hasSize(1).doesNotContainKey("unreadable");
    }
    rejects.clear();
    for (int i = 0; i < 40; i++) {
      send(example(i, i + "s".repeat(MILLION), "class" + i % 2));
    }
    TrainedModel model = awaitModel(40);
    assertThat(rejects).isEmpty();
    assertThat(ModelCodec.encode(model).length).isLessThan(100_000);
  }

  /** Large models are paced by the real clock. */
  private TrainedModel awaitModel(long examples) {
    while (models.newest() == null || models.newest().examples() < examples) {
      punctuate();
      LockSupport.parkNanos(10_000_000);
    }
    return models.newest();
  }

  private static String example(Object number, String level, String label) {
    return "{\"a\":" + number + ",\"shop\":\"" + level + "\",\"label\":\"" + label + "\"}";
  }

  private void send(String value) {
    reader.process(new Record<>(null, value.getBytes(UTF_8), nowMs));
    if (++records % RECORDS_PER_PUNCTUATION == 0) {
      punctuate();
    }
  }

  /** Lets a tenth of a second pass, and carries what the processors forward. */
  private void punctuate() {
    nowMs += 100;
    intake.setCurrentSystemTimeMs(nowMs);
    merging.setCurrentSystemTimeMs(nowMs);
    intake.scheduledPunctuators().forEach(one -> one.getPunctuator().punctuate(nowMs));
    for (var sent : intake.forwarded(LabelReader.NAME + ReportingProcessor.REPORTS_SUFFIX)) {
      coordinator.process(new Record<>(new byte[0], (byte[]) sent.record().value(), nowMs));
    }
    for (var sent : intake.forwarded(LabelReader.NAME + ReportingProcessor.REJECTS_SUFFIX)) {
      byte[] reason = sent.record().headers().lastHeader("discern.reason").value();
      rejects.merge(new String(reason, UTF_8), 1, Integer::sum);
    }
    intake.resetForwards();
    merging.scheduledPunctuators().forEach(one -> one.getPunctuator().punctuate(nowMs));
    for (var sent : merging.forwarded(Coordinator.MODELS)) {
      models.accept(sent.record().key(), sent.record().value());
    }
    merging.resetForwards();
  }

  private static <K, V> void addStore(
      MockProcessorContext<?, ?> context, String name, Serde<K> keys, Serde<V> values) {
    KeyValueStore<K, V> store =
        Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), keys, values)
            .withLoggingDisabled()
            .build();
    store.init(context.getStateStoreContext(), store);
    context.addStateStore(store);
  }
}
