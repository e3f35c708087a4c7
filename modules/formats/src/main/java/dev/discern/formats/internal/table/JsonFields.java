package dev.discern.formats.internal.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;

/** Takes a JSON object apart into cells with names such as {@code a.b} and {@code e[0]}. */
final class JsonFields {
  /** Takes each value that is neither an object nor an array. */
  interface Sink {
    /**
     * @param nested whether the name is a path, and not a key of the outermost object
     */
    void put(String name, String text, boolean number, boolean nested);
  }

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  private JsonFields() {}

  /**
   * Returns whether the text is one object and nothing more.
   *
   * @throws JsonProcessingException if it is not JSON
   */
  static boolean read(String text, Sink sink) throws IOException {
    try (JsonParser parser = JSON.createParser(text)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        return false;
      }
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        parser.nextToken();
        flatten(parser, key, false, sink);
      }
      return parser.nextToken() == null;
    }
  }

  private static void flatten(JsonParser parser, String name, boolean nested, Sink sink)
      throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        parser.nextToken();
        flatten(parser, name + "." + key, true, sink);
      }
    } else if (parser.currentToken() == JsonToken.START_ARRAY) {
      for (int i = 0; parser.nextToken() != JsonToken.END_ARRAY; i++) {
        flatten(parser, name + "[" + i + "]", true, sink);
      }
    } else {
      sink.put(name, text(parser), parser.currentToken().isNumeric(), nested);
    }
  }

  /** Equal numbers get one spelling, since they may be labels. */
  private static String text(JsonParser parser) throws IOException {
    String text = parser.getText();
    if (parser.currentToken() != JsonToken.VALUE_NUMBER_FLOAT) {
      return parser.currentToken() == JsonToken.VALUE_NULL ? "" : text;
    }
    boolean shortest = !text.endsWith("0") && text.indexOf('e') < 0 && text.indexOf('E') < 0;
    return shortest || text.endsWith(".0") ? text : Double.toString(parser.getDoubleValue());
  }
}
