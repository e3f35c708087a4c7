package dev.discern.core.internal.quality;

import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.TrainingRow;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Decides when the rows of a file are learned, and under which label, as the pipeline would. */
public final class SimulatedFeedback {
  /**
   * The label of a row that has had none for a while.
   *
   * @param afterRows how many further rows it waits; null to go by time
   * @param afterMs how long it waits otherwise. A row without a time waits for the label delay.
   */
  public record Default(String label, @Nullable Integer afterRows, long afterMs) {}

  /** A row with its true label, and how far that has got. */
  private static final class Waiting {
    final TrainingRow row;
    boolean reported;
    boolean defaulted;

    Waiting(TrainingRow row) {
      this.row = row;
    }
  }

  private final int labelDelay;
  private final Predicate<String> isReported;
  private final @Nullable Default byDefault;
  private final Deque<Waiting> forReport = new ArrayDeque<>();
  private final Deque<Waiting> forDefault = new ArrayDeque<>();

  /**
   * @param labelDelay how many further rows are predicted before a row's label is reported
   * @param isReported whether the labels of a class are ever reported
   */
  public SimulatedFeedback(
      int labelDelay, Predicate<String> isReported, @Nullable Default byDefault) {
    this.labelDelay = labelDelay;
    this.isReported = isReported;
    this.byDefault = byDefault;
  }

  /** Every label is reported, after that many further rows. */
  public static SimulatedFeedback delayed(int labelDelay) {
    return new SimulatedFeedback(labelDelay, label -> true, null);
  }

  /** Takes the next row, and passes on what is learned and taken back before the one after it. */
  void add(TrainingRow row, Consumer<TrainingRow> learn, Consumer<TrainingRow> unlearn) {
    Waiting newest = new Waiting(row);
    forReport.add(newest);
    if (forReport.size() > labelDelay) {
      report(forReport.remove(), learn, unlearn);
    }
    if (byDefault == null) {
      return;
    }
    forDefault.add(newest);
    while (!forDefault.isEmpty() && isDue(forDefault.getFirst().row, row, byDefault)) {
      Waiting due = forDefault.remove();
      due.defaulted = !due.reported;
      learn.accept(due.reported ? due.row : labelled(due.row, byDefault.label));
    }
  }

  private void report(Waiting waiting, Consumer<TrainingRow> learn, Consumer<TrainingRow> unlearn) {
    waiting.reported = isReported.test(waiting.row.label());
    if (waiting.reported && byDefault == null) {
      learn.accept(waiting.row);
    } else if (waiting.reported
        && byDefault != null
        && waiting.defaulted
        && !waiting.row.label().equals(byDefault.label)) {
      unlearn.accept(labelled(waiting.row, byDefault.label));
      learn.accept(waiting.row);
    }
  }

  private boolean isDue(TrainingRow row, TrainingRow newest, Default wait) {
    long rowsSince = newest.rowNumber() - row.rowNumber();
    if (wait.afterRows != null) {
      return rowsSince >= wait.afterRows;
    }
    return row.time() == LearningClock.UNSET
        ? rowsSince >= labelDelay
        : newest.time() != LearningClock.UNSET && newest.time() - row.time() >= wait.afterMs;
  }

  private static TrainingRow labelled(TrainingRow row, String label) {
    return new TrainingRow(label, row.row(), row.rowNumber(), row.time(), row.servedVersion());
  }
}
