package dev.discern.streams.internal.feedback;

import dev.discern.streams.internal.processor.Gauge;
import java.util.Locale;

/** The two inputs of the join. Their names and ordinals are stored. */
public enum Input {
  OBSERVATIONS,
  LABELS;

  public Gauge watermarkAge() {
    return this == LABELS ? Gauge.LABELS_WATERMARK_AGE_MS : Gauge.OBSERVATIONS_WATERMARK_AGE_MS;
  }

  /** The word for it in settings and messages. */
  public String role() {
    return name().toLowerCase(Locale.ROOT);
  }
}
