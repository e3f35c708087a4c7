package dev.discern.core.internal.learn;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gathers the rows of a file, to fit one model to them all. */
public final class Batch {
  private final Plan plan;
  private final Knowledge knowledge;
  private final @Nullable CrossValidation validation;

  /**
   * @param plan with no half-life, or a fixed one in rows
   */
  public Batch(Plan plan) {
    this.plan = plan;
    knowledge = plan.emptyKnowledge();
    validation = plan.blended() ? new CrossValidation(plan) : null;
  }

  public void add(String label, double[] row) {
    if (validation != null) {
      validation.add(label, row);
    }
    if (validation == null || plan.halfLife() != null) {
      knowledge.add(new Lesson(label, row, knowledge.added() + 1, Memory.UNSET, 0));
    }
  }

  public Knowledge knowledge() {
    return validation == null || plan.halfLife() != null
        ? knowledge
        : Knowledge.of(validation.moments());
  }

  /** The weights of a blend, by cross-validation; empty for a single model. */
  public List<Standing> standings() {
    if (validation == null) {
      return List.of();
    }
    String span = Candidate.span(plan.halfLife());
    return validation.standings().stream()
        .map(
            s ->
                new Standing(
                    s.name().replace(Candidate.span(null), span),
                    s.candidate(),
                    s.weight(),
                    s.judged(),
                    s.right()))
        .toList();
  }
}
