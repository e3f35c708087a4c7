package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Writes the records that {@link RecordReader} reads. Not thread-safe. */
public final class RecordWriter {
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
  private final String idField;
  private final String labelField;
  private final boolean idFieldIsFree;

  public RecordWriter(Settings settings) {
    idField = settings.get(RecordSettings.ID_FIELD);
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    idFieldIsFree =
        !idField.equals(labelField)
            && FeatureSettings.features(settings).all().stream()
                .map(Feature::name)
                .noneMatch(idField::equals);
  }

  /** A record of untransformed values. */
  public byte[] write(@Nullable String id, Row row, @Nullable String label) {
    buffer.reset();
    try (JsonGenerator json = Json.FACTORY.createGenerator(buffer)) {
      json.writeStartObject();
      if (id != null && idFieldIsFree) {
        json.writeStringField(idField, id);
      }
      for (Feature feature : row.features().all()) {
        json.writeFieldName(feature.name());
        writeValue(json, feature, row);
      }
      if (label != null) {
        json.writeStringField(labelField, label);
      }
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return buffer.toByteArray();
  }

  private static void writeValue(JsonGenerator json, Feature feature, Row row) throws IOException {
    if (feature.array()) {
      json.writeStartArray();
      for (int i = 0; i < feature.width(); i++) {
        writeNumber(json, feature, row.numbers()[feature.offset() + i]);
      }
      json.writeEndArray();
    } else if (row.lacks(feature)) {
      writeGap(json, feature);
    } else if (feature.categorical()) {
      json.writeString(row.level(feature));
    } else if (feature.type() == Feature.Type.TIME) {
      json.writeString(Times.format(row.numbers()[feature.offset()]));
    } else {
      json.writeNumber(row.numbers()[feature.offset()]);
    }
  }

  private static void writeNumber(JsonGenerator json, Feature feature, double value)
      throws IOException {
    if (Double.isNaN(value)) {
      writeGap(json, feature);
    } else {
      json.writeNumber(value);
    }
  }

  /**
   * A gap cannot be written as null for a feature with a default, since null is read as the
   * default.
   */
  private static void writeGap(JsonGenerator json, Feature feature) throws IOException {
    if (feature.defaultValue() != null && !feature.sentinels().isEmpty()) {
      json.writeString(feature.sentinels().get(0));
    } else {
      json.writeNull();
    }
  }
}
