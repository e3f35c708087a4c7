package dev.discern.core.internal.quality;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.Times;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The value that an observation has in the field {@code quality.by}. */
public record Segment(String field, String value) {
  /** The value of an observation that lacks the field. */
  public static final String NONE = "(none)";

  /** Stands for all the values that have no tally of their own. */
  public static final String OTHER = "(other)";

  private static final int MAX_CODE_POINTS = 100;

  /**
   * Spells the text as a label would be spelled, and cuts a long one short.
   *
   * @return null if the field is empty, that is, if outcomes are not counted by segment
   */
  public static @Nullable Segment of(String field, @Nullable String text) {
    if (field.isEmpty()) {
      return null;
    }
    String value = text == null ? "" : Labels.spelling(text);
    if (value.codePointCount(0, value.length()) > MAX_CODE_POINTS) {
      value = value.substring(0, value.offsetByCodePoints(0, MAX_CODE_POINTS));
    }
    return new Segment(field, value.isEmpty() ? NONE : value);
  }

  /**
   * The segment of a row where the field is a feature. An array counts as having no value.
   *
   * @param untransformed the row's numbers as they were read
   */
  public static @Nullable Segment of(Feature feature, Row row, double[] untransformed) {
    if (row.lacks(feature) || feature.array()) {
      return of(feature.name(), null);
    }
    return of(
        feature.name(),
        switch (feature.type()) {
          case CATEGORY, DECLARED_CATEGORY -> row.level(feature);
          case TIME -> Times.format(row.numbers()[feature.offset()]);
          case NUMBER ->
              BigDecimal.valueOf(untransformed[feature.offset()])
                  .stripTrailingZeros()
                  .toPlainString();
        });
  }

  /** Writes the field, or absent text for no segment, and then any value. */
  public static ByteWriter write(ByteWriter out, @Nullable Segment segment) {
    return segment == null ? out.putText(null) : out.putText(segment.field).putText(segment.value);
  }

  public static @Nullable Segment read(ByteReader in) {
    String field = in.getOptionalText();
    return field == null ? null : new Segment(field, in.getText());
  }
}
