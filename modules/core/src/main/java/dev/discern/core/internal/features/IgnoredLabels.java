package dev.discern.core.internal.features;

import java.util.List;

/**
 * The values of the label that mean "not known yet": the setting {@code label.ignore}.
 *
 * @param values as {@link Labels#spelling} gives them
 */
public record IgnoredLabels(List<String> values) {
  public static IgnoredLabels of(List<String> written) {
    return new IgnoredLabels(written.stream().map(Labels::spelling).toList());
  }

  /** Whether the text of a label, before any alias is applied, is one of the values. */
  public boolean contains(String text) {
    return !values.isEmpty() && values.contains(Labels.among(Labels.spelling(text), values));
  }
}
