package dev.discern.core;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a model makes of one row. Immutable. */
public final class Prediction {
  private final String label;
  private final SortedMap<String, Double> posteriors;
  private final long modelVersion;
  private final boolean abstained;

  public Prediction(
      String label, Map<String, Double> posteriors, long modelVersion, boolean abstained) {
    this.label = label;
    this.posteriors = Collections.unmodifiableSortedMap(new TreeMap<>(posteriors));
    this.modelVersion = modelVersion;
    this.abstained = abstained;
  }

  /** The predicted class. */
  public String label() {
    return label;
  }

  /** The probability of each class. */
  public SortedMap<String, Double> posteriors() {
    return posteriors;
  }

  /** The version of a pipeline's model; 0 for one that was fitted directly. */
  public long modelVersion() {
    return modelVersion;
  }

  /** Whether the top posterior is below {@code model.abstain-below}. */
  public boolean abstained() {
    return abstained;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Prediction that
        && label.equals(that.label)
        && posteriors.equals(that.posteriors)
        && modelVersion == that.modelVersion
        && abstained == that.abstained;
  }

  @Override
  public int hashCode() {
    return Objects.hash(label, posteriors, modelVersion, abstained);
  }

  @Override
  public String toString() {
    return label + " " + posteriors;
  }
}
