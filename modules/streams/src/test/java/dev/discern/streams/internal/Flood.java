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
import org.apache.kafka.streams.processor.api.Record;

/** The process behind {@link BoundedMemoryTest}: one partition of labels and the coordinator. */
public final class Flood {
  private static final int MILLION = 1_000_000;
  private static final int WIDE = 100;
  private static final int RECORDS_PER_PUNCTUATION = 5000;

  private final MockTask intake = new MockTask(0, StoreNames.INTAKE_JOURNAL);
  private final MockTask merging = new MockTask(0, StoreNames.COORDINATOR);
  private final Map<String, Integer> rejects = new HashMap<>();
  private final ModelCache models;

  private long nowMs = System.currentTimeMillis();
  private int records;

  private Flood() {
    this("features", "a,shop", "feature.shop.type", "category");
  }

  private Flood(String... given) {
    Settings settings = Fixtures.settings(given).with(Map.of("refit.interval", "10s"));
    ThreadHealth health = new ThreadHealth();
    models = Fixtures.modelCache(settings);
    intake.open(
        nowMs,
        new LabelReader<>(
            settings,
            new BytesFormat(settings, "predictions").newReader(),
            models,
            health,
            new GuessedInputEnds(),
            1));
    merging.open(
        nowMs, new Coordinator(settings, null, models, new MetricsCache(), health, Runnable::run));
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
    int admitted = 0;
    int admittedBefore;
    do {
      admittedBefore = admitted;
      for (int i = 0; i < 200; i++) {
        String row = Arrays.toString(random.doubles(WIDE).toArray());
        send("{\"x\":" + row + ",\"label\":\"class" + sent++ + "\"}");
      }
      punctuate();
      admitted = sent - rejects.getOrDefault("too-many-classes", 0);
      awaitModel(admitted);
    } while (admitted > admittedBefore);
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
    intake.process(0, new Record<>(null, value.getBytes(UTF_8), nowMs), records, nowMs);
    if (++records % RECORDS_PER_PUNCTUATION == 0) {
      punctuate();
    }
  }

  /** Lets a tenth of a second pass, and carries what the processors forward. */
  private void punctuate() {
    nowMs += 100;
    intake.punctuate(nowMs);
    intake.<byte[]>drain(
        (child, record) -> {
          if (child.endsWith(ReportingProcessor.REPORTS_SUFFIX)) {
            merging.process(0, record, 0, nowMs);
          } else if (child.endsWith(ReportingProcessor.REJECTS_SUFFIX)) {
            byte[] reason = record.headers().lastHeader("discern.reason").value();
            rejects.merge(new String(reason, UTF_8), 1, Integer::sum);
          }
        });
    merging.punctuate(nowMs);
    merging.<String>drain(
        (child, record) -> {
          if (child.equals(Coordinator.MODELS)) {
            models.accept(record.key(), record.value());
          }
        });
  }
}
