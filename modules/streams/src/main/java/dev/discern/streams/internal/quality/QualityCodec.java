package dev.discern.streams.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.quality.TallyCodec;
import dev.discern.streams.internal.reports.ReportCodec;
import java.util.List;
import java.util.Map;

/**
 * The outcomes as part of the coordinator's snapshot, whose version covers them.
 *
 * <pre>
 * period:   long end | tally | double expected errors, predictions | int counts | each: text, long
 * quality:  period total | long dropped until | int windows | each: long start, period | the same for versions
 *           the events of {@link DriftMonitor} | int rejects | each: report entry | its detectors
 *           text segment field | boolean full | int segments | each: text value, period
 * </pre>
 */
public final class QualityCodec {
  private QualityCodec() {}

  public static void write(ByteWriter out, QualityState quality) {
    write(out, quality.total);
    out.putLong(quality.droppedUntilMs);
    for (Map<Long, Period> periods : List.of(quality.windows, quality.versions)) {
      out.putInt(periods.size());
      periods.forEach((start, period) -> write(out.putLong(start), period));
    }
    quality.drift.writeEvents(out);
    out.putInt(quality.rejects.size());
    quality.rejects.forEach(reject -> ReportCodec.writeEntry(out, reject));
    quality.drift.writeDetectors(out);
    SegmentTallies segments = quality.segments;
    out.putText(segments.field).putBoolean(segments.full).putInt(segments.byValue.size());
    segments.byValue.forEach((value, period) -> write(out.putText(value), period));
  }

  public static QualityState read(ByteReader in, Settings settings) {
    QualityState quality = readWithoutSegments(in, settings);
    SegmentTallies segments = quality.segments;
    segments.field = in.getText();
    segments.full = in.getBoolean();
    for (int left = in.getCount(Long.BYTES); left > 0; left--) {
      segments.byValue.put(in.getText(), period(in));
    }
    segments.follow(quality.segmentField);
    return quality;
  }

  public static QualityState readWithoutSegments(ByteReader in, Settings settings) {
    QualityState quality = new QualityState(settings);
    quality.total = period(in);
    quality.droppedUntilMs = in.getLong();
    for (Map<Long, Period> periods : List.of(quality.windows, quality.versions)) {
      for (int left = in.getCount(Long.BYTES); left > 0; left--) {
        periods.put(in.getLong(), period(in));
      }
    }
    quality.drift.readEvents(in);
    for (int left = in.getCount(Long.BYTES); left > 0; left--) {
      quality.add(ReportCodec.readEntry(in), 0);
    }
    quality.drift.readDetectors(in);

    return quality;
  }

  private static void write(ByteWriter out, Period period) {
    TallyCodec.write(out.putLong(period.end), period.tally);
    out.putDouble(period.expectedErrors)
        .putDouble(period.estimatedPredictions)
        .putInt(period.counts.size());
    period.counts.forEach((name, count) -> out.putText(name).putLong(count));
  }

  private static Period period(ByteReader in) {
    Period period = new Period(in.getLong(), TallyCodec.read(in));
    period.expectedErrors = in.getDouble();
    period.estimatedPredictions = in.getDouble();
    for (int left = in.getCount(Long.BYTES); left > 0; left--) {
      period.counts.put(in.getText(), in.getLong());
    }
    return period;
  }
}
