package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import dev.discern.core.internal.model.Scorer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Writes predictions as JSON, on one thread. */
public final class PredictionWriter {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();

  public byte[] write(@Nullable String id, Scorer scored, long modelVersion) {
    buffer.reset();
    try (JsonGenerator json = JSON.createGenerator(buffer)) {
      json.writeStartObject();
      json.writeStringField("id", id);
      json.writeStringField("class", scored.label());
      json.writeObjectFieldStart("posteriors");
      for (int k = 0; k < scored.posteriors().length; k++) {
        json.writeNumberField(scored.classes().get(k), scored.posteriors()[k]);
      }
      json.writeEndObject();
      json.writeNumberField("model", modelVersion);
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return buffer.toByteArray();
  }
}
