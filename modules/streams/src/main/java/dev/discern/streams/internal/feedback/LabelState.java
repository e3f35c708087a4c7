package dev.discern.streams.internal.feedback;

/**
 * Where a row stands with its label, and the moves that it can make.
 *
 * <p>The state is not stored as such. {@link RowLabels} derives it from the row's applied label and
 * the {@link DeferredLabels}, so {@link #WITHDRAWN} is read back as {@link #NONE}.
 */
enum LabelState {
  /** Nothing has been reported. */
  NONE,

  /** A label has been reported, and waits for {@code feedback.default-after}. */
  WAITING,

  /** The default label has been learned and counted. */
  DEFAULT,

  /** A reported label has been learned and counted. */
  REPORTED,

  /** The reported label has been taken back. */
  WITHDRAWN;

  /** What can happen to a row. */
  enum Event {
    LABEL,
    RETRACTION,

    /** The labels have been read up to {@code feedback.default-after} past the row's time. */
    DEADLINE
  }

  /**
   * @param hasDefault whether the row is an observation, and there is a default label
   */
  LabelState after(Event event, boolean hasDefault) {
    return switch (this) {
      case NONE, WITHDRAWN ->
          switch (event) {
            case LABEL -> hasDefault ? WAITING : REPORTED;
            case RETRACTION -> this;
            case DEADLINE -> hasDefault ? DEFAULT : this;
          };
      case WAITING ->
          switch (event) {
            case LABEL -> WAITING;
            case RETRACTION -> WITHDRAWN;
            case DEADLINE -> REPORTED;
          };
      case DEFAULT, REPORTED ->
          switch (event) {
            case LABEL -> REPORTED;
            case RETRACTION -> hasDefault ? DEFAULT : WITHDRAWN;
            case DEADLINE -> this;
          };
    };
  }
}
