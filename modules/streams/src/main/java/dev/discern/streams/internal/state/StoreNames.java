package dev.discern.streams.internal.state;

import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.Settings;
import java.util.List;

/**
 * The names of the state stores and repartition topics. They are part of the names of a pipeline's
 * internal topics, so changing one strands what is stored under it.
 */
public final class StoreNames {
  /** The {@link Journal} of a task that reads observations and labels. */
  public static final String INTAKE_JOURNAL = "intake-journal";

  /** The {@link Journal} of a task that joins them. */
  public static final String FEEDBACK_JOURNAL = "feedback-journal";

  /** Observations that wait for a model. */
  public static final String WAITING_OBSERVATIONS = "waiting";

  /** The ids that a task has scored. Only a pipeline whose ids can repeat a row has it. */
  public static final String SCORED_IDS = "scored-ids";

  /** Observations that a label can refer to. */
  public static final String OBSERVATIONS = "feedback-observations";

  /** Where version 1 kept them. It is only read. */
  public static final String OBSERVATIONS_V1 = "memos";

  /** Labels that wait until the observations have been read as far. */
  public static final String HELD_LABELS = "feedback-held";

  /** Observations that wait for {@code feedback.default-after}, with their labels so far. */
  public static final String DEFERRED_LABELS = "feedback-deferred";

  public static final String EARLY_LABELS = "early-labels";
  public static final String EARLY_LABEL_INDEX = "early-index";
  public static final String COORDINATOR = "refit";

  public static final String BY_ID = "by-id";
  public static final String INTAKE_REPORTS = "intake-reports";
  public static final String FEEDBACK_REPORTS = "feedback-reports";
  public static final List<String> REPARTITIONS = List.of(BY_ID, INTAKE_REPORTS, FEEDBACK_REPORTS);

  /** The stores that grow with the feedback window. */
  public static final List<String> ID_LOGS = List.of(OBSERVATIONS, SCORED_IDS);

  private StoreNames() {}

  /** The stores with a changelog of a task that reads observations and labels. */
  public static List<String> ofIntake(Settings settings) {
    return InputRules.of(settings).tracksRows()
        ? List.of(INTAKE_JOURNAL, WAITING_OBSERVATIONS, SCORED_IDS)
        : List.of(INTAKE_JOURNAL, WAITING_OBSERVATIONS);
  }

  /** The store of a journal's {@link CommitHook}. */
  public static String commitHook(String journal) {
    return journal + "-hook";
  }
}
