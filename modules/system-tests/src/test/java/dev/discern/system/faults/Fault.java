package dev.discern.system.faults;

/** What {@link Injector} can do to a running pipeline. */
enum Fault {
  /** The others take the work over; only then does the instance come back. */
  KILL,
  KILL_AND_RESTART,
  KILL_IN_REFIT,
  /** Between the first piece of a model and the commit of its transaction. */
  KILL_IN_PUBLISHING,
  /** Until the others have taken the work over. */
  FREEZE,
  DELETE_STATE,
  SCALE_TO_THREE,
  SCALE_TO_TWO,
  /** The leader of an input partition, with a restart at once. */
  KILL_BROKER,
  /** The same, but the broker comes back only when the others have taken over. */
  LOSE_LEADER,
  ROLL_BROKERS,
  PAUSE_BROKER,
  /** Of all instances, while the load goes on. */
  STOP_PAST_WINDOW,
  LOSE_OFFSETS,
  /** An instance stays away until deletions that it has missed are compacted away. */
  RETURN_WITH_STALE_STATE,
  /** To the observations and the labels topic in turn. */
  ADD_PARTITIONS,
  ABORT_TRANSACTION
}
