package dev.discern.system;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.awaitility.core.ConditionFactory;

/** How the tests wait for a condition. */
public final class Waiting {
  private Waiting() {}

  /** A wait that is long enough for a rebalance on a busy machine. */
  public static ConditionFactory patiently() {
    return await().atMost(Duration.ofMinutes(2)).pollInSameThread();
  }
}
