package dev.discern.streams.internal.reports;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.QualitySettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.state.LoadGauge;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * What one processor has yet to tell the coordinator. The entries between two sends are a round.
 * They live in fields, and {@link #save} writes them to the journal before each commit. Under load
 * most have been sent by then, and are never stored.
 *
 * <pre>
 * name/head   byte version | long round | long latest row number | long latest event time
 *             long predictions not yet reported
 * name/i      a {@link Report} stamped with its round; those of earlier rounds are ignored
 * </pre>
 */
public final class ReportOutbox {
  private static final int VERSION = 1;

  private final KeyValueStore<String, byte[]> journal;
  private final String name;
  private final Consumer<byte[]> sender;
  private final Runnable requestSave;
  private final ReportCodec codec;
  private final ReportAggregator aggregator;
  private final List<ReportEntry> entries = new ArrayList<>();
  private final LoadGauge load = new LoadGauge();
  private final boolean wasRestored;
  private int savedEntries;
  private int savedReports;
  private int recordsInRound;

  private long round;
  private long latestRowNumber;
  private long latestEventTimeMs = LearningClock.UNSET;
  private long predictions;

  /**
   * The outbox of the named processor, with all that it had saved.
   *
   * @param sender takes an encoded report
   * @param requestSave called when there is something to save
   */
  public ReportOutbox(
      KeyValueStore<String, byte[]> journal,
      String name,
      Settings settings,
      FeatureSets featureSets,
      Consumer<byte[]> sender,
      Runnable requestSave) {
    this.journal = journal;
    this.name = name;
    this.sender = sender;
    this.requestSave = requestSave;
    codec = new ReportCodec(featureSets);
    aggregator =
        new ReportAggregator(
            ModelSettings.plan(settings), settings.get(QualitySettings.WINDOW).toMillis());
    byte[] head = journal.get(name + "/head");
    wasRestored = head != null;
    if (head != null) {
      ByteReader in = new ByteReader(head, "head of a journal", VERSION);
      round = in.getLong();
      latestRowNumber = in.getLong();
      latestEventTimeMs = in.getLong();
      predictions = in.getLong();
    }
    for (byte[] stored = journal.get(name + "/0");
        stored != null && codec.stamp(stored) == round;
        stored = journal.get(name + "/" + ++savedReports)) {
      codec.decode(stored).entries().forEach(this::keep);
    }
    savedEntries = entries.size();
  }

  /** Takes the entries that one record gives. They stay in one round. */
  public void add(ReportEntry... added) {
    for (ReportEntry entry : added) {
      keep(entry);
    }
    load.count();
    if (++recordsInRound >= aggregator.recordsPerRound()) {
      sendRound();
    } else {
      requestSave.run();
    }
  }

  /** Whether the processor had saved anything before it was opened. */
  public boolean wasRestored() {
    return wasRestored;
  }

  public void countPrediction() {
    predictions++;
    requestSave.run();
  }

  /** The latest row number of a row that was learned here. */
  public long latestRowNumber() {
    return latestRowNumber;
  }

  /** The latest event time of a row that was learned here, or {@link LearningClock#UNSET}. */
  public long latestEventTimeMs() {
    return latestEventTimeMs;
  }

  /** Brings the journal up to date. */
  public void save() {
    Report unsaved = new Report(round, entries.subList(savedEntries, entries.size()));
    for (byte[] report : codec.encode(unsaved)) {
      journal.put(name + "/" + savedReports++, report);
    }
    savedEntries = entries.size();
    byte[] head =
        new ByteWriter(VERSION)
            .putLong(round)
            .putLong(latestRowNumber)
            .putLong(latestEventTimeMs)
            .putLong(predictions)
            .toBytes();
    if (!Arrays.equals(head, journal.get(name + "/head"))) {
      journal.put(name + "/head", head);
    }
  }

  /** Sends all that is here to the coordinator, and starts the next round. */
  public void send() {
    sendRound();
    load.punctuate();
  }

  private void sendRound() {
    if (predictions > 0) {
      entries.add(new ReportEntry.Count(ReportEntry.Count.PREDICTIONS, predictions));
    }
    if (entries.isEmpty()) {
      return;
    }

    List<byte[]> reports =
        codec.encode(
            new Report(
                System.currentTimeMillis(), aggregator.aggregate(entries, load.isUnderLoad())));
    entries.clear();
    predictions = 0;
    savedEntries = 0;
    savedReports = 0;
    recordsInRound = 0;
    round++;
    reports.forEach(sender);
    requestSave.run();
  }

  private void keep(ReportEntry entry) {
    entries.add(entry);
    if (entry instanceof ReportEntry.Learn learn) {
      latestRowNumber = Math.max(latestRowNumber, learn.row().rowNumber());
      latestEventTimeMs = Math.max(latestEventTimeMs, learn.row().time());
    }
  }
}
