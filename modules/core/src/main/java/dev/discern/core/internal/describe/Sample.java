package dev.discern.core.internal.describe;

import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Tally;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * Keeps the rows that are offered. If there are too many it keeps a uniform sample, the same on
 * every run.
 */
public final class Sample {
  /** A row, its class, and its place among those offered, from 1. */
  public record Example(String label, Row row, long number) {}

  private final int capacity;
  private final List<Example> rows = new ArrayList<>();
  private final Random random = new Random(1);
  private long offered;

  public Sample(int capacity) {
    this.capacity = capacity;
  }

  /** Copies the row if it is kept. */
  public void add(String label, Row row) {
    offered++;
    if (rows.size() < capacity) {
      rows.add(new Example(label, row.copy(), offered));
      return;
    }
    long slot = random.nextLong(offered);
    if (slot < capacity) {
      rows.set((int) slot, new Example(label, row.copy(), offered));
    }
  }

  public List<Example> rows() {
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
    for (Example example : rows) {
      scorer.score(example.row);
      tally.add(Outcome.of(scorer, example.label, false), 1);
    }
    return tally;
  }
}
