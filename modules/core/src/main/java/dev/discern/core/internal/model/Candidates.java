package dev.discern.core.internal.model;

import dev.discern.core.internal.features.Row;
import java.util.List;
import java.util.function.ObjDoubleConsumer;

/** The fitted candidate models of one kind, which score a row together. Immutable. */
public interface Candidates {
  /**
   * One candidate.
   *
   * @param name shown to users, and the key of its weight in stored models
   * @param startingWeight its weight in a blend until rows say otherwise
   * @param softness in a blend, its doubt about a class counts in full up to about this many nats,
   *     and then as its logarithm, so that it cannot veto a class
   * @param recent whether it remembers only the last few hundred rows
   */
  record Member(String name, double startingWeight, double softness, boolean recent) {
    /** Chosen on the streams of docs/drift.md, where densities are often far too sure. */
    public static final double USUAL_SOFTNESS = 2;

    public Member(String name, double startingWeight) {
      this(name, startingWeight, USUAL_SOFTNESS, false);
    }
  }

  /** Scores rows on one thread. */
  interface RowScorer {
    /** Takes the row that the next calls are about. */
    void read(Row row);

    /** Fills in one member's log likelihood of the row for each class, up to a shared constant. */
    void logLikelihoods(int member, double[] out);

    /**
     * Splits one member's log likelihood of class {@code a}, less that of class {@code b}, among
     * the features. The parts must add up to that difference.
     *
     * @param parts takes the name of a feature of the model, and a part; a name may come often
     */
    void contributions(int member, int a, int b, ObjDoubleConsumer<String> parts);
  }

  List<Member> members();

  /** Whether they cost so much that a blend gives them no weight unless they clearly help. */
  default boolean optional() {
    return false;
  }

  /** Roughly how many products it takes to score a row. */
  long size();

  RowScorer scorer();
}
