package dev.discern.streams.internal.reports;

import static dev.discern.streams.internal.reports.ReportEntry.Judged.NO_DELAY;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.RowCodec;
import dev.discern.core.internal.learn.StatisticsCodec;
import dev.discern.core.internal.model.Reason;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Segment;
import dev.discern.core.internal.quality.Tally;
import dev.discern.formats.internal.quality.TallyCodec;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.records.RecordPosition;
import dev.discern.streams.internal.reports.ReportEntry.Judged.Kind;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * The bytes of a {@link Report}. An entry is its tag byte and then its components in order, but
 * that an outcome's kind is written as an int sign and a delay, which is -1 for any but the first.
 * In place of the sign, 2 marks a first outcome in a backlog, and 3 any other without a delay.
 *
 * <pre>byte version | long stamp | entries to the end</pre>
 *
 * <p>Before the first row, and whenever the rows' features change, stands the tag {@code FEATURES}
 * with those features as bytes. {@link ReportCodecV1} reads version 1.
 */
public final class ReportCodec {
  /** A record is closed once past this size. No entry is larger, so it stays below 1 MiB. */
  static final int FULL_BYTES = 450_000;

  private static final int VERSION = 2;

  private static final int LEARN_TAG = 1;
  private static final int UNLEARN_TAG = 2;
  private static final int LEARN_MOMENTS_TAG = 3;
  private static final int JUDGED_TAG = 4;
  private static final int TALLIED_TAG = 5;
  private static final int ERROR_SEQUENCE_TAG = 6;
  private static final int COUNT_TAG = 7;
  private static final int REJECTED_TAG = 8;
  private static final int PREDICTION_SUMMARY_TAG = 9;
  private static final int FISHER_POINT_TAG = 10;
  private static final int FEATURES_TAG = 11;
  private static final int FEATURE_SUMMARY_TAG = 12;
  private static final int EXPLAINED_TAG = 20;
  private static final int MISTAKE_WITHDRAWN_TAG = 21;

  private static final int SEGMENT_TALLIED_TAG = 25;
  private static final int BACKLOG_TALLIED_TAG = 40;

  private static final int FIRST_IN_BACKLOG_CODE = 2;
  private static final int FIRST_WITHOUT_DELAY_CODE = 3;

  /** A rolling restart has two sets of features, and remembered rows a few more. */
  private static final int MAX_CACHED_FEATURES = 16;

  private final FeatureSets featureSets;
  private final Map<Features, byte[]> encodedFeatures = new HashMap<>();
  private final Map<ByteBuffer, Features> decodedFeatures = new HashMap<>();

  /** A codec for one thread. */
  public ReportCodec(FeatureSets featureSets) {
    this.featureSets = featureSets;
  }

  /** As many record values as the entries need. */
  public List<byte[]> encode(Report report) {
    List<byte[]> records = new ArrayList<>();
    List<ReportEntry> entries = report.entries();
    ByteWriter out = begin(new ByteWriter(VERSION, 4096), report);
    Features announced = null;
    for (int i = 0; i < entries.size(); i++) {
      TrainingRow row =
          entries.get(i) instanceof ReportEntry.Learn learn
              ? learn.row()
              : entries.get(i) instanceof ReportEntry.Unlearn unlearn ? unlearn.row() : null;
      if (row != null && !row.row().features().equals(announced)) {
        announced = row.row().features();
        out.putByte(FEATURES_TAG).putBytes(encoded(announced));
      }
      writeEntry(out, entries.get(i));
      if (out.size() > FULL_BYTES || i == entries.size() - 1) {
        records.add(out.toBytes());
        begin(out, report);
        announced = null;
      }
    }
    return records;
  }

  public Report decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes, "report", VERSION);
    Supplier<Features> features = readToStamp(in);
    long stamp = in.getLong();
    List<ReportEntry> entries = new ArrayList<>();
    while (in.hasMore()) {
      int tag = in.getByte();
      if (tag == FEATURES_TAG) {
        Features announced = decoded(in.getBytes());
        features = () -> announced;
      } else {
        entries.add(readEntry(in, tag, features));
      }
    }
    return new Report(stamp, entries);
  }

  private byte[] encoded(Features features) {
    if (encodedFeatures.size() > MAX_CACHED_FEATURES) {
      encodedFeatures.clear();
    }
    return encodedFeatures.computeIfAbsent(
        features, unused -> RowCodec.writeFeatures(new ByteWriter(VERSION), features).toBytes());
  }

  /** Equal features become one object, which the learner then recognises at no cost. */
  private Features decoded(byte[] bytes) {
    if (decodedFeatures.size() > MAX_CACHED_FEATURES) {
      decodedFeatures.clear();
    }
    return decodedFeatures.computeIfAbsent(
        ByteBuffer.wrap(bytes),
        unused -> {
          Features features =
              RowCodec.readFeatures(new ByteReader(bytes, "features of a report", VERSION));
          return features.equals(featureSets.own()) ? featureSets.own() : features;
        });
  }

  /** The stamp of an encoded report. */
  long stamp(byte[] bytes) {
    ByteReader in = new ByteReader(bytes, "report", VERSION);
    var unused = readToStamp(in);
    return in.getLong();
  }

  /** Returns the features of any rows that come before the first tag {@code FEATURES}. */
  private Supplier<Features> readToStamp(ByteReader in) {
    return in.version() == 1 ? ReportCodecV1.readFeatures(in, featureSets) : noFeatures(in);
  }

  private static Supplier<Features> noFeatures(ByteReader in) {
    return () -> {
      throw in.damaged("it has a row without features");
    };
  }

  public static void writeEntry(ByteWriter out, ReportEntry entry) {
    if (entry instanceof ReportEntry.Learn learn) {
      learn.row().write(out.putByte(LEARN_TAG));
    } else if (entry instanceof ReportEntry.Judged judged) {
      out.putByte(JUDGED_TAG).putLong(judged.timeMs()).putLong(judged.modelVersion());
      TallyCodec.writeOutcome(out, judged.outcome())
          .putInt(kindCode(judged))
          .putBoolean(judged.served())
          .putLong(judged.kind().isFirst() ? judged.delayMs() : NO_DELAY);
    } else if (entry instanceof ReportEntry.Unlearn unlearn) {
      unlearn.row().write(out.putByte(UNLEARN_TAG));
    } else if (entry instanceof ReportEntry.LearnMoments moments) {
      StatisticsCodec.write(out.putByte(LEARN_MOMENTS_TAG), moments.statistics());
    } else if (entry instanceof ReportEntry.Tallied tallied) {
      out.putByte(tallied.backlog() ? BACKLOG_TALLIED_TAG : TALLIED_TAG)
          .putLong(tallied.timeMs())
          .putLong(tallied.modelVersion());
      TallyCodec.write(out, tallied.tally());
    } else if (entry instanceof ReportEntry.SegmentTallied tallied) {
      out.putByte(SEGMENT_TALLIED_TAG)
          .putText(tallied.segment().field())
          .putText(tallied.segment().value());
      TallyCodec.write(out, tallied.tally());
    } else if (entry instanceof ReportEntry.ErrorSequence sequence) {
      out.putByte(ERROR_SEQUENCE_TAG).putBytes(sequence.errors());
    } else if (entry instanceof ReportEntry.Count count) {
      out.putByte(COUNT_TAG).putText(count.name()).putLong(count.change());
    } else if (entry instanceof ReportEntry.Rejected rejected) {
      out.putByte(REJECTED_TAG)
          .putLong(rejected.timeMs())
          .putText(rejected.reason())
          .putText(rejected.message());
      rejected.position().write(out);
    } else if (entry instanceof ReportEntry.PredictionSummary summary) {
      out.putByte(PREDICTION_SUMMARY_TAG)
          .putDoubles(summary.predictions())
          .putDoubles(summary.confidences())
          .putInt(summary.checked())
          .putInt(summary.outliers());
    } else if (entry instanceof ReportEntry.FeatureSummary summary) {
      write(out.putByte(FEATURE_SUMMARY_TAG), summary);
    } else if (entry instanceof ReportEntry.Explained explained) {
      write(out.putByte(EXPLAINED_TAG), explained);
    } else if (entry instanceof ReportEntry.MistakeWithdrawn withdrawn) {
      out.putByte(MISTAKE_WITHDRAWN_TAG).putText(withdrawn.id());
    } else if (entry instanceof ReportEntry.FisherPoint point) {
      out.putByte(FISHER_POINT_TAG)
          .putText(point.predicted())
          .putDouble(point.x())
          .putDouble(point.y());
    } else {
      throw new IllegalArgumentException("No tag is assigned to " + entry.getClass());
    }
  }

  /** Reads an entry that holds no rows. */
  public static ReportEntry readEntry(ByteReader in) {
    return readEntry(in, in.getByte(), noFeatures(in));
  }

  private static ReportEntry readEntry(ByteReader in, int tag, Supplier<Features> features) {
    return switch (tag) {
      case LEARN_TAG -> new ReportEntry.Learn(TrainingRow.read(in, features.get()));
      case UNLEARN_TAG -> new ReportEntry.Unlearn(TrainingRow.read(in, features.get()));
      case LEARN_MOMENTS_TAG -> new ReportEntry.LearnMoments(StatisticsCodec.read(in, features));
      case JUDGED_TAG -> readJudged(in);
      case TALLIED_TAG, BACKLOG_TALLIED_TAG ->
          new ReportEntry.Tallied(
              in.getLong(), in.getLong(), TallyCodec.read(in), tag == BACKLOG_TALLIED_TAG);
      case SEGMENT_TALLIED_TAG ->
          new ReportEntry.SegmentTallied(
              new Segment(in.getText(), in.getText()), TallyCodec.read(in));
      case ERROR_SEQUENCE_TAG -> new ReportEntry.ErrorSequence(in.getBytes());
      case COUNT_TAG -> new ReportEntry.Count(in.getText(), in.getLong());
      case REJECTED_TAG ->
          new ReportEntry.Rejected(
              in.getLong(), in.getText(), in.getText(), RecordPosition.read(in));
      case PREDICTION_SUMMARY_TAG -> readPredictionSummary(in);
      case FEATURE_SUMMARY_TAG -> readFeatureSummary(in);
      case EXPLAINED_TAG -> readExplained(in);
      case MISTAKE_WITHDRAWN_TAG -> new ReportEntry.MistakeWithdrawn(in.getText());
      case FISHER_POINT_TAG ->
          new ReportEntry.FisherPoint(in.getText(), in.getDouble(), in.getDouble());
      default -> throw in.damaged("it has an entry of the unknown kind " + tag);
    };
  }

  private static ByteWriter begin(ByteWriter out, Report report) {
    return out.reset().putLong(report.stamp());
  }

  private static int kindCode(ReportEntry.Judged judged) {
    if (judged.kind() == Kind.FIRST_IN_BACKLOG) {
      return FIRST_IN_BACKLOG_CODE;
    }
    return judged.kind() == Kind.FIRST && judged.delayMs() == NO_DELAY
        ? FIRST_WITHOUT_DELAY_CODE
        : judged.kind().sign();
  }

  private static ReportEntry readJudged(ByteReader in) {
    long timeMs = in.getLong();
    long modelVersion = in.getLong();
    Outcome outcome = TallyCodec.readOutcome(in);
    int code = in.getInt();
    boolean served = in.getBoolean();
    long delayMs = in.getLong();
    Kind kind =
        switch (code) {
          case FIRST_IN_BACKLOG_CODE -> Kind.FIRST_IN_BACKLOG;
          case FIRST_WITHOUT_DELAY_CODE -> Kind.FIRST;
          case -1 -> Kind.RETRACTED;
          default -> delayMs == NO_DELAY ? Kind.CORRECTED : Kind.FIRST;
        };
    return new ReportEntry.Judged(
        timeMs,
        modelVersion,
        outcome,
        kind,
        served,
        kind.isFirst() ? Math.max(NO_DELAY, delayMs) : 0);
  }

  private static ReportEntry readPredictionSummary(ByteReader in) {
    ReportEntry summary =
        new ReportEntry.PredictionSummary(
            in.getDoubles(Tally.BINS), in.getDoubles(Tally.BINS), in.getInt(), in.getInt());
    if (in.version() == 1) {
      ReportCodecV1.skipFeatureSums(in);
    }
    return summary;
  }

  private static void write(ByteWriter out, ReportEntry.FeatureSummary summary) {
    out.putInt(summary.featuresChecksum())
        .putInt(summary.rows())
        .putDoubles(summary.sums())
        .putDoubles(summary.missingNumbers())
        .putDoubles(summary.gaps())
        .putDoubles(summary.newLevels())
        .putInt(summary.levels().size());
    summary
        .levels()
        .forEach(
            (feature, counts) -> {
              out.putInt(feature).putInt(counts.size());
              counts.forEach((level, count) -> out.putText(level).putInt(count));
            });
  }

  private static void write(ByteWriter out, ReportEntry.Explained explained) {
    out.putLong(explained.timeMs())
        .putText(explained.id())
        .putText(explained.predicted())
        .putDouble(explained.posterior())
        .putLong(explained.modelVersion())
        .putText(explained.actual())
        .putLong(explained.explainedBy())
        .putInt(explained.reasons().size());
    explained
        .reasons()
        .forEach(reason -> out.putText(reason.feature()).putDouble(reason.contribution()));
  }

  private static ReportEntry readExplained(ByteReader in) {
    ReportEntry.Explained explained =
        new ReportEntry.Explained(
            in.getLong(),
            in.getText(),
            in.getText(),
            in.getDouble(),
            in.getLong(),
            in.getText(),
            in.getLong(),
            new ArrayList<>());
    for (int left = in.getCount(Integer.BYTES + Double.BYTES); left > 0; left--) {
      explained.reasons().add(new Reason(in.getText(), in.getDouble()));
    }
    return explained;
  }

  private static ReportEntry readFeatureSummary(ByteReader in) {
    ReportEntry.FeatureSummary summary =
        new ReportEntry.FeatureSummary(
            in.getInt(),
            in.getInt(),
            in.getDoubles(),
            in.getDoubles(),
            in.getDoubles(),
            in.getDoubles(),
            new TreeMap<>());
    for (int features = in.getCount(Long.BYTES); features > 0; features--) {
      Map<String, Integer> counts = new HashMap<>();
      summary.levels().put(in.getInt(), counts);
      for (int levels = in.getCount(Long.BYTES); levels > 0; levels--) {
        counts.put(in.getText(), in.getInt());
      }
    }
    return summary;
  }
}
