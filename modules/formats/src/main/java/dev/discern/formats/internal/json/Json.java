package dev.discern.formats.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;

/** The dialect of JSON that records are read in. */
public final class Json {
  /** Always UTF-8. Python writes NaN bare; reading it lets the rejection name the field. */
  public static final JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(Limits.JSON)
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .build();

  private static final ObjectMapper TREES = new ObjectMapper();

  private Json() {}

  /** The parser's next value, or the one at which it stands; a missing node if there is none. */
  public static JsonNode tree(JsonParser from) throws IOException {
    JsonNode tree = TREES.readTree(from);
    return tree == null ? TREES.missingNode() : tree;
  }

  static void write(JsonNode value, JsonGenerator to) throws IOException {
    if (value.isInt() || value.isLong()) {
      to.writeNumber(value.longValue());
    } else {
      to.writeRawValue(value.toString());
    }
  }

  /** Writes NaN and the infinities without quotes, so that they are read back as numbers. */
  public static JsonGenerator generatorWithBareNaN(OutputStream out) throws IOException {
    return FACTORY
        .createGenerator(out)
        .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS.mappedFeature());
  }

  /** Copies the current value, numbers digit for digit. NaN and the infinities gain quotes. */
  public static void copy(JsonParser from, JsonGenerator to) throws IOException {
    int depth = 0;
    for (JsonToken token = from.currentToken(); ; token = from.nextToken()) {
      if (!token.isNumeric()) {
        to.copyCurrentEvent(from);
      } else if (from.isNaN()) {
        to.writeString(from.getText());
      } else {
        to.writeNumber(from.getText());
      }
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      if (depth == 0) {
        return;
      }
    }
  }
}
