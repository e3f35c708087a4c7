package dev.discern.streams.internal.coordinator;

import dev.discern.core.InputException;
import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.learn.BlendWeights;
import dev.discern.core.internal.learn.OnlineLearner;
import dev.discern.core.internal.learn.StatisticsCodec;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.quality.QualityCodec;
import dev.discern.streams.internal.quality.QualityState;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.reports.Report;
import dev.discern.streams.internal.reports.ReportCodec;
import dev.discern.streams.internal.reports.ReportEntry;
import dev.discern.streams.internal.state.Chunks;
import java.util.List;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The coordinator's learner and outcomes, stored as a snapshot and the reports since. A new
 * snapshot is written once the reports have twice its bytes, so the changelog grows in proportion
 * to the input however wide the moments are. Snapshots alternate between two names, so a crash
 * without transactions always leaves one of them whole.
 *
 * <pre>
 * snapshot-0/i, snapshot-1/i  {@link Chunks} of: byte version | long number | long revision
 *                             text initial model | statistics | {@link QualityState} | {@link DroppedFeatures}
 * report/number/i             a {@link Report}
 * stack                       byte version | {@link BlendWeights}
 * </pre>
 *
 * {@link SnapshotV1} reads version 1.
 */
final class CoordinatorState {
  private static final Logger LOG = LoggerFactory.getLogger(CoordinatorState.class);
  private static final int VERSION = 2;
  private static final int STACKING_WEIGHTS_VERSION = 2;
  private static final String STACKING_WEIGHTS_KEY = "stack";

  /** Keeps a small model from being snapshotted after almost every report. */
  private static final long MIN_REPORT_BYTES = 256 << 10;

  /** Roughly what a report's key and record header add to it in the changelog. */
  private static final int REPORT_OVERHEAD_BYTES = 100;

  private final KeyValueStore<String, byte[]> store;
  private final DroppedFeatures dropped;
  private final ReportCodec codec;
  private final OnlineLearner learner;
  private final QualityState quality;
  private @Nullable TrainedModel pendingInitialModel;

  /** Identifies the {@code model.initial} that has been learned; empty if none has. */
  private String initialModelId = "";

  /** Stored rows of version 1 do not name their features, so they are rewritten soon. */
  private boolean snapshotIsOld;

  private long latestReportMs;
  private long snapshotNumber;
  private long revision;
  private long snapshotBytes;
  private long reportBytes;
  private int reports;

  CoordinatorState(
      KeyValueStore<String, byte[]> store,
      Settings settings,
      FeatureSets featureSets,
      @Nullable TrainedModel pendingInitialModel) {
    this.store = store;
    codec = new ReportCodec(featureSets);
    dropped =
        new DroppedFeatures(
            featureSets.own(), settings.get(PipelineSettings.FEEDBACK_WINDOW).toMillis());
    LearningPlan plan = ModelSettings.plan(settings);
    this.pendingInitialModel = pendingInitialModel;
    SufficientStatistics stored = SufficientStatistics.empty(plan);
    ByteReader in = newestSnapshot();
    revision = in == null ? 0 : in.getLong();
    if (in == null) {
      quality = new QualityState(settings);
    } else if (in.version() == 1) {
      SnapshotV1 old = SnapshotV1.read(in, settings, featureSets);
      initialModelId = old.initialModelId();
      stored = old.statistics();
      quality = old.quality();
      snapshotIsOld = true;
    } else {
      initialModelId = in.getText();
      stored = StatisticsCodec.read(in, featureSets::own);
      quality = QualityCodec.read(in, settings);
      dropped.read(in);
    }
    SufficientStatistics statistics =
        stored.all().rows() == 0 ? SufficientStatistics.empty(plan) : stored;
    learner = new OnlineLearner(plan, statistics, readStackingWeights());
    quality.renameClasses(learner.statistics()::classOf);
    for (byte[] report = store.get(reportKey(0));
        report != null;
        report = store.get(reportKey(reports))) {
      apply(report);
    }
  }

  /** A reader just past the number of the newest snapshot that is whole. */
  private @Nullable ByteReader newestSnapshot() {
    ByteReader newest = null;
    for (int slot = 0; slot < 2; slot++) {
      byte[] bytes = Chunks.join(snapshotName(slot), store::get);
      ByteReader in =
          bytes == null ? null : new ByteReader(bytes, "state of the coordinator", VERSION);
      long found = in == null ? 0 : in.getLong();
      if (bytes != null && found > snapshotNumber) {
        snapshotNumber = found;
        snapshotBytes = bytes.length;
        newest = in;
      }
    }
    return newest;
  }

  void add(byte[] report) {
    adoptInitialModel();
    store.put(reportKey(reports), report);
    apply(report);
    if (snapshotIsOld || reportBytes > Math.max(MIN_REPORT_BYTES, 2 * snapshotBytes)) {
      snapshot();
    }
  }

  private void apply(byte[] bytes) {
    Report report = codec.decode(bytes);
    for (ReportEntry entry : report.entries()) {
      if (entry instanceof ReportEntry.Learn learn) {
        learner.learn(learn.row());
        dropped.saw(learn.row().row().features(), report.stamp());
      } else if (entry instanceof ReportEntry.Unlearn unlearn) {
        learner.statistics().remove(unlearn.row());
        dropped.saw(unlearn.row().row().features(), report.stamp());
      } else if (entry instanceof ReportEntry.LearnMoments moments) {
        learner.statistics().merge(moments.statistics());
        dropped.saw(moments.statistics().gaussian().layout().features(), report.stamp());
      } else {
        if (entry instanceof ReportEntry.Tallied tallied) {
          tallied.tally().renameClasses(learner.statistics()::classOf);
        } else if (entry instanceof ReportEntry.SegmentTallied tallied) {
          tallied.tally().renameClasses(learner.statistics()::classOf);
        }
        // Labels that come in batches of one class move the error rate, so only recalls are
        // watched.
        if (!(entry instanceof ReportEntry.ErrorSequence && learner.labelsComeInBatches())) {
          quality.add(entry, report.stamp());
        }
        continue;
      }
      revision++;
    }
    latestReportMs = Math.max(latestReportMs, report.stamp());
    reports++;
    reportBytes += bytes.length + REPORT_OVERHEAD_BYTES;
  }

  /** Learns {@code model.initial}, unless this pipeline has already started from a model file. */
  void adoptInitialModel() {
    TrainedModel model = pendingInitialModel;
    if (model == null) {
      return;
    }
    pendingInitialModel = null;
    String identity = model.created() + " " + model.examples();
    if (initialModelId.isEmpty()) {
      if (model.statistics().all().pooled() && !learner.statistics().all().pooled()) {
        throw new InputException(
            "model.initial holds only a pooled covariance, but this pipeline keeps one for each class; fit it again with the pipeline's model.kind");
      }
      learner.statistics().adopt(model.statistics());
      if (learner.weights().candidateScores().isEmpty()) {
        learner.resume(new BlendWeights(model.candidateScores()));
      }
      initialModelId = identity;
      revision++;
      snapshot();
    } else if (!initialModelId.equals(identity)) {
      LOG.warn("model.initial is ignored: this pipeline already started from another file");
    }
  }

  private void snapshot() {
    if (latestReportMs > 0) {
      dropped.forgetUnused(learner.statistics(), latestReportMs);
    }
    ByteWriter out =
        new ByteWriter(VERSION, (int) snapshotBytes + 1024)
            .putLong(snapshotNumber + 1)
            .putLong(revision)
            .putText(initialModelId);
    StatisticsCodec.write(out, learner.statistics());
    QualityCodec.write(out, quality);
    dropped.write(out);
    store.putAll(Chunks.split(snapshotName(snapshotNumber + 1), out.toBytes()));
    for (int chunk = 0;
        store.get(Chunks.key(snapshotName(snapshotNumber), chunk)) != null;
        chunk++) {
      store.put(Chunks.key(snapshotName(snapshotNumber), chunk), null);
    }
    while (reports > 0) {
      store.put(reportKey(--reports), null);
    }
    snapshotNumber++;
    snapshotBytes = out.size();
    reportBytes = 0;
    snapshotIsOld = false;
  }

  /** The weights depend on when models were fitted, so replaying reports cannot restore them. */
  void saveStackingWeights() {
    ByteWriter out = new ByteWriter(STACKING_WEIGHTS_VERSION);
    learner.weights().write(out);
    store.put(STACKING_WEIGHTS_KEY, out.toBytes());
  }

  private BlendWeights readStackingWeights() {
    byte[] stored = store.get(STACKING_WEIGHTS_KEY);
    return stored == null
        ? new BlendWeights(List.of())
        : BlendWeights.read(
            new ByteReader(stored, "weights of the blend", STACKING_WEIGHTS_VERSION));
  }

  private static String snapshotName(long number) {
    return "snapshot-" + number % 2;
  }

  private String reportKey(int index) {
    return "report/" + snapshotNumber + "/" + index;
  }

  /** Rises whenever the statistics change. */
  long revision() {
    return revision;
  }

  OnlineLearner learner() {
    return learner;
  }

  QualityState quality() {
    return quality;
  }
}
