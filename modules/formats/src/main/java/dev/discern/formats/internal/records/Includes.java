package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.json.JsonText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of one record that are copied to its prediction. */
final class Includes {
  private final FieldPath root;
  private final byte[][] names;
  private final byte[] @Nullable [] values;
  private final int[] depths;
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();

  Includes(List<String> fields) {
    root = FieldPath.of(fields);
    names =
        fields.stream().map(JsonStringEncoder.getInstance()::quoteAsUTF8).toArray(byte[][]::new);
    values = new byte[names.length][];
    depths = new int[names.length];
  }

  FieldPath root() {
    return root;
  }

  void clear() {
    Arrays.fill(values, null);
    Arrays.fill(depths, Integer.MAX_VALUE);
  }

  /** Takes the wanted fields from a JSON object. */
  void collect(byte[] object) throws IOException {
    if (names.length > 0) {
      collect(object, root, 0);
    }
  }

  private void collect(byte[] object, FieldPath place, int depth) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(object)) {
      parser.nextToken();
      collect(parser, place, depth);
    }
  }

  private void collect(JsonParser parser, FieldPath place, int depth) throws IOException {
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      FieldPath child = place.child(key);
      boolean object = parser.nextToken() == JsonToken.START_OBJECT;
      byte[] inText = child != null && child.hasChildren() ? JsonText.object(parser) : null;
      if (child != null && inText != null) {
        collect(inText, child, depth + 1);
      }
      if (child != null && child.slot() >= 0) {
        byte[] value = copy(parser);
        put(child.slot(), depth, value);
        if (object && child.hasChildren()) {
          collect(value, child, depth + 1);
        }
      } else if (child != null && object) {
        collect(parser, child, depth + 1);
      } else {
        parser.skipChildren();
      }
    }
  }

  /** Of two values for one name, the shallower wins, and then the later. */
  void put(int slot, int depth, byte[] json) {
    if (depth <= depths[slot]) {
      depths[slot] = depth;
      values[slot] = json;
    }
  }

  private byte[] copy(JsonParser parser) throws IOException {
    buffer.reset();
    try (JsonGenerator json = Json.FACTORY.createGenerator(buffer)) {
      Json.copy(parser, json);
    }
    return buffer.toByteArray();
  }

  /** JSON members in the order of the setting, without braces; null when the record has none. */
  byte @Nullable [] members() {
    if (names.length == 0) {
      return null;
    }
    buffer.reset();
    for (int slot = 0; slot < names.length; slot++) {
      byte[] value = values[slot];
      if (value != null) {
        if (buffer.size() > 0) {
          buffer.write(',');
        }
        buffer.write('"');
        buffer.writeBytes(names[slot]);
        buffer.write('"');
        buffer.write(':');
        buffer.writeBytes(value);
      }
    }
    return buffer.size() == 0 ? null : buffer.toByteArray();
  }
}
