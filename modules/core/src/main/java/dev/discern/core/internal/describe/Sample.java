package dev.discern.core.internal.describe;

import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Tally;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Every row offered or, of too many, a uniform sample that is the same on every run. */
public final class Sample {
  /** A labelled row. */
  public record Row(String label, double[] values) {}

  private final int capacity;
  private final List<Row> rows = new ArrayList<>();
  private final Random random = new Random(1);
  private long offered;

  public Sample(int capacity) {
    this.capacity = capacity;
  }

  /** Copies the row if it is kept. */
  public void add(String label, double[] row) {
    offered++;
    if (rows.size() < capacity) {
      rows.add(new Row(label, row.clone()));
      return;
    }
    long slot = random.nextLong(offered);
    if (slot < capacity) {
      rows.set((int) slot, new Row(label, row.clone()));
    }
  }

  public List<Row> rows() {
    return Collections.unmodifiableList(rows);
  }

  public long offered() {
    return offered;
  }

  public boolean complete() {
    return offered == rows.size();
  }

  /** How a model does on these rows. */
  public Tally judge(Classifier model) {
    Scorer scorer = model.scorer();
    Tally tally = new Tally();
    for (Row row : rows) {
      scorer.score(row.values);
      tally.add(Outcome.of(scorer, row.label, false), 1);
    }
    return tally;
  }
}
