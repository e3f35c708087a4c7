package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.discern.core.internal.features.Features.Field;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the records that {@link RecordReader} reads. Not thread-safe. */
public final class RecordWriter {
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
  private final List<Field> fields;
  private final String idField;
  private final String labelField;
  private final boolean idFieldIsFree;

  public RecordWriter(Settings settings) {
    fields = RecordSettings.features(settings).fields();
    idField = settings.get(RecordSettings.ID_FIELD);
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    idFieldIsFree =
        !idField.equals(labelField) && fields.stream().map(Field::name).noneMatch(idField::equals);
  }

  /** A record of untransformed values, in which NaN, a missing value, is written as null. */
  public byte[] write(@Nullable String id, double[] raw, @Nullable String label) {
    buffer.reset();
    try (JsonGenerator json = Json.FACTORY.createGenerator(buffer)) {
      json.writeStartObject();
      if (id != null && idFieldIsFree) {
        json.writeStringField(idField, id);
      }
      for (Field field : fields) {
        json.writeFieldName(field.name());
        writeValue(json, field, raw);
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

  private static void writeValue(JsonGenerator json, Field field, double[] raw) throws IOException {
    if (field.array()) {
      json.writeStartArray();
      for (int i = 0; i < field.width(); i++) {
        writeNumber(json, raw[field.offset() + i]);
      }
      json.writeEndArray();
    } else if (field.categorical() && !Double.isNaN(raw[field.offset()])) {
      int level = field.width();
      while (level > 0 && raw[field.offset() + level - 1] == 0) {
        level--;
      }
      json.writeString(field.levels().get(level));
    } else {
      writeNumber(json, raw[field.offset()]);
    }
  }

  private static void writeNumber(JsonGenerator json, double value) throws IOException {
    if (Double.isNaN(value)) {
      json.writeNull();
    } else {
      json.writeNumber(value);
    }
  }
}
