package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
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
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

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

  /** A record of untransformed values. */
  public byte[] write(String id, double[] raw, @Nullable String label) {
    buffer.reset();
    try (JsonGenerator json = JSON.createGenerator(buffer)) {
      json.writeStartObject();
      if (idFieldIsFree) {
        json.writeStringField(idField, id);
      }
      for (Field field : fields) {
        json.writeFieldName(field.name());
        if (field.array()) {
          json.writeArray(raw, field.offset(), field.width());
        } else {
          json.writeNumber(raw[field.offset()]);
        }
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
}
