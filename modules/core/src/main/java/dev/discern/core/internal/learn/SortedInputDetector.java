package dev.discern.core.internal.learn;

import java.util.Collections;
import java.util.List;

/**
 * Tells whether the labels alternate between known classes. Those of a file that is sorted by class
 * do not, and judging on them would teach a blend to name the last class whatever the features say.
 */
final class SortedInputDetector {
  private List<String> classes = List.of();
  private String last = "";
  private boolean taken;

  /** Whether a model has been fitted since the one that brought a new class. */
  private boolean settled;

  void fitted(List<String> fitted) {
    settled = fitted.size() <= classes.size();
    taken &= settled;
    classes = fitted;
  }

  /**
   * Takes the next label, and returns whether known classes have alternated since the last new
   * class.
   */
  boolean seen(String label) {
    if (!taken && settled && !label.equals(last)) {
      taken =
          Collections.binarySearch(classes, label) >= 0
              && Collections.binarySearch(classes, last) >= 0;
    }
    last = label;
    return taken;
  }
}
