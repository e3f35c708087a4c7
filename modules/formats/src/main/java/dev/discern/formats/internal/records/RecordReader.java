package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Reads records into one reused row. Not thread-safe. */
public final class RecordReader {
  private final boolean marginalises;
  private final Slots slots;
  private final Includes includes;
  private final GeneralParser general;
  private final double[] row;
  private boolean withdrawn;

  public RecordReader(Settings settings) {
    Features features = RecordSettings.features(settings);
    marginalises = features.marginalises();
    slots =
        new Slots(
            features,
            settings.get(RecordSettings.LABEL_FIELD),
            settings.get(RecordSettings.ID_FIELD));
    includes = new Includes(settings.get(RecordSettings.INCLUDE));
    general = new GeneralParser(slots);
    row = new double[features.dimension()];
  }

  /** Reads and checks an observation, or throws a {@link Rejection}. */
  public void read(byte @Nullable [] value) {
    parse(value);
    if (marginalises) {
      slots.partialRow(row);
    } else {
      slots.completeRow(row);
    }
  }

  /**
   * Reads and checks a record of the labels topic, or throws a {@link Rejection}.
   *
   * @return true for a whole example; false for a record that has none of the features, or that is
   *     {@link #withdrawn}
   */
  public boolean readLabelled(byte @Nullable [] value) {
    parse(value);
    if (withdrawn || !slots.hasFeatures()) {
      return false;
    }
    slots.completeRow(row);
    return true;
  }

  private void parse(byte @Nullable [] value) {
    slots.clear();
    includes.clear();
    withdrawn = false;
    if (value == null) {
      throw new Rejection(Rejection.NOT_JSON, "the record has no value");
    }
    try {
      general.parse(value);
      includes.collect(value);
    } catch (IOException e) {
      String cause =
          e instanceof JsonProcessingException p ? p.getOriginalMessage() : e.getMessage();
      throw new Rejection(Rejection.NOT_JSON, "the value is not JSON: " + cause);
    }
  }

  /**
   * The transformed features, with NaN for those that are marginalised. The next read overwrites
   * them.
   */
  public double[] row() {
    return row;
  }

  /** The id field, if it holds text or a number. */
  public @Nullable String id() {
    return slots.id();
  }

  /** The class, or a {@link Rejection} if the record has no usable label. */
  public String label() {
    return slots.label();
  }

  /** Whether the record is a change event that deletes its row. */
  public boolean withdrawn() {
    return withdrawn;
  }

  /**
   * The fields of {@code output.include} as UTF-8 JSON members without braces, such as {@code
   * "a":1,"b.c":"x"}; null when the record has none of them.
   */
  public byte @Nullable [] included() {
    return includes.members();
  }

  /** A record key as an id. */
  public @Nullable String keyText(byte @Nullable [] key) {
    return key == null ? null : new String(key, StandardCharsets.UTF_8);
  }
}
