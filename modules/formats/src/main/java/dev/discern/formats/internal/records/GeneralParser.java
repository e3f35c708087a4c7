package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.discern.core.internal.features.Features.Field;
import java.io.IOException;

/** Fills the slots from any JSON object, in a single pass with no tree. */
final class GeneralParser {
  private final Slots slots;
  private final FieldPath root;

  GeneralParser(Slots slots) {
    this.slots = slots;
    root = FieldPath.of(slots.names());
  }

  void parse(byte[] json) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new Rejection(Rejection.NOT_JSON, "the value is not a JSON object");
      }
      readObject(parser, root, 0);
      if (parser.nextToken() != null) {
        throw new Rejection(Rejection.NOT_JSON, "there is more after the JSON object");
      }
    }
  }

  private void readObject(JsonParser parser, FieldPath place, int depth) throws IOException {
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      FieldPath child = place.child(key);
      JsonToken token = parser.nextToken();
      if (child != null && token == JsonToken.START_OBJECT && child.hasChildren()) {
        readObject(parser, child, depth + 1);
        continue;
      }
      if (child != null && child.slot() >= 0 && slots.claim(child.slot(), depth)) {
        readSlot(parser, child.slot());
      }
      parser.skipChildren();
    }
  }

  private void readSlot(JsonParser parser, int slot) throws IOException {
    Field field = slots.field(slot);
    if (field != null && parser.hasToken(JsonToken.VALUE_NULL)) {
      slots.putNull(slot);
    } else if (field == null || field.categorical()) {
      readText(parser, slot);
    } else if (field.array()) {
      readArray(parser, slot, field);
    } else {
      readNumber(parser, slot, field.offset());
    }
  }

  private void readText(JsonParser parser, int slot) throws IOException {
    JsonToken token = parser.currentToken();
    String name = slots.names().get(slot);
    if (!token.isStructStart() && !parser.isNaN()) {
      slots.putText(slot, token == JsonToken.VALUE_NULL ? "" : parser.getText());
    } else if (slots.isLabel(slot)) {
      slots.putProblem(
          slot,
          new Rejection(
              Rejection.BAD_LABEL,
              "label '" + name + "' is " + describe(parser) + ", not a class"));
    } else {
      slots.putText(
          slot, token.isStructStart() && slots.field(slot) != null ? describe(parser) : "");
    }
  }

  private void readArray(JsonParser parser, int slot, Field field) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      slots.putProblem(
          slot, wrongType(parser, field.name(), "an array of " + field.width() + " numbers"));
      return;
    }
    int length = 0;
    for (; parser.nextToken() != JsonToken.END_ARRAY; length++) {
      if (length < field.width()) {
        readNumber(parser, slot, field.offset() + length);
      }
      parser.skipChildren();
    }
    if (length != field.width()) {
      slots.putProblem(
          slot,
          new Rejection(
              Rejection.WRONG_LENGTH,
              "feature '" + field.name() + "' has " + length + " elements, not " + field.width()));
    }
  }

  private void readNumber(JsonParser parser, int slot, int column) throws IOException {
    if (parser.currentToken().isNumeric()) {
      slots.putNumber(column, parser.getDoubleValue());
    } else {
      slots.putNumber(column, Double.NaN);
      slots.putProblem(slot, wrongType(parser, slots.column(column), "a number"));
    }
  }

  private static Rejection wrongType(JsonParser parser, String name, String expected)
      throws IOException {
    return new Rejection(
        parser.hasToken(JsonToken.VALUE_NULL) ? Rejection.MISSING_FEATURE : Rejection.NOT_NUMERIC,
        "feature '" + name + "' is " + describe(parser) + ", not " + expected);
  }

  private static String describe(JsonParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case START_OBJECT -> "an object";
      case START_ARRAY -> "an array";
      case VALUE_STRING -> "the text " + Rejection.quote(parser.getText());
      default -> parser.getText();
    };
  }
}
