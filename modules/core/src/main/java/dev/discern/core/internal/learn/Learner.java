package dev.discern.core.internal.learn;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Learns from a stream of lessons, for {@code evaluate} and for the pipeline alike. In a blend each
 * row is first put to the candidates as they were when it was predicted, so that the weights reward
 * what works at the real delay of the labels. Not thread-safe.
 */
public final class Learner {
  /** Products spent on judging between two models; further rows are learned without it. */
  private static final long WORK_BUDGET = 100_000_000;

  /** Numbers that earlier blends may hold together. */
  private static final long HISTORY_BUDGET = 4_000_000;

  private final Plan plan;
  private final Knowledge knowledge;
  private final NavigableMap<Long, Examiner> examiners = new TreeMap<>();
  private final Turns turns = new Turns();
  private Stack stack;
  private long work;

  public Learner(Plan plan) {
    this(plan, plan.emptyKnowledge(), new Stack(List.of(), null));
  }

  public Learner(Plan plan, Knowledge knowledge, Stack stack) {
    this.plan = plan;
    this.knowledge = knowledge.follow(plan);
    this.stack = stack;
  }

  public void learn(Lesson lesson) {
    if (!examiners.isEmpty() && turns.seen(lesson.label()) && work < WORK_BUDGET) {
      var then =
          lesson.served() == 0 ? examiners.lastEntry() : examiners.floorEntry(lesson.served());
      Examiner examiner = (then == null ? examiners.firstEntry() : then).getValue();
      if (examiner.speaksFor(knowledge.all().rows())) {
        examiner.examine(lesson.label(), lesson.row(), stack);
        work += examiner.size();
      }
    }
    knowledge.add(lesson);
  }

  /** Fits and installs a model. Throws {@link InputException} if none can be fitted. */
  public Fit refit(long version) {
    Fit fit = Fit.of(knowledge, plan, stack.standings());
    install(version, fit);
    return fit;
  }

  /** Makes a fit, of this learner's knowledge and standings, the one that new rows are put to. */
  public void install(long version, Fit fit) {
    List<String> names = new ArrayList<>();
    fit.standings().forEach(standing -> names.add(standing.name()));
    if (!names.equals(stack.names())) {
      stack = new Stack(fit.standings(), null);
      examiners.clear();
    }
    if (!names.isEmpty()) {
      turns.fitted(fit.classifier().classes());
      Examiner newest = new Examiner(fit);
      examiners.put(version, newest);
      examiners.keySet().removeIf(old -> !Thinning.keeps(old, version, 2));
      while (examiners.size() > 1 && examiners.size() * newest.size() > HISTORY_BUDGET) {
        examiners.pollFirstEntry();
      }
      work = 0;
    }
  }

  /** Goes on from weights that were learned elsewhere. */
  public void resume(Stack other) {
    stack = other;
    examiners.clear();
  }

  public Knowledge knowledge() {
    return knowledge;
  }

  public Stack stack() {
    return stack;
  }
}
