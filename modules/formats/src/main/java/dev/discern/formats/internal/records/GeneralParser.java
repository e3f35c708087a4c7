package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.ValueText;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.json.JsonText;
import java.io.IOException;

/** Fills the slots from any JSON object, in a single pass with no tree. */
final class GeneralParser {

  private final Slots slots;

  GeneralParser(Slots slots) {
    this.slots = slots;
  }

  void parse(byte[] json) throws IOException {
    try (JsonParser parser = Json.FACTORY.createParser(json)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new Rejection(Rejection.NOT_JSON, "the value is not a JSON object");
      }
      readObject(parser, slots.root(), 0);
      if (parser.nextToken() != null) {
        throw new Rejection(Rejection.NOT_JSON, "there is more after the JSON object");
      }
    }
  }

  private void readObject(JsonParser parser, FieldPath place, int depth) throws IOException {
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      FieldPath child = place.child(key);
      JsonToken token = parser.nextToken();
      if (child == null && depth == 0) {
        slots.passUnwantedField();
      }
      if (child != null && token == JsonToken.START_OBJECT && child.hasChildren()) {
        readObject(parser, child, depth + 1);
        continue;
      }
      if (child != null && child.slot() >= 0 && slots.claim(child.slot(), depth)) {
        readSlot(parser, child.slot());
      }
      if (child != null && child.hasChildren()) {
        readObjectInText(parser, child, depth + 1);
      }
      parser.skipChildren();
    }
  }

  private void readObjectInText(JsonParser parser, FieldPath place, int depth) throws IOException {
    byte[] object = JsonText.object(parser);
    if (object != null) {
      try (JsonParser inner = Json.FACTORY.createParser(object)) {
        inner.nextToken();
        readObject(inner, place, depth);
      }
    }
  }

  private void readSlot(JsonParser parser, int slot) throws IOException {
    Feature feature = slots.numeric(slot);
    if (parser.hasToken(JsonToken.VALUE_NULL)) {
      slots.putNull(slot);
    } else if (feature == null) {
      readText(parser, slot);
    } else if (feature.array()) {
      readArray(parser, slot, feature);
    } else {
      readNumber(parser, slot, feature, 0);
    }
  }

  private void readText(JsonParser parser, int slot) throws IOException {
    boolean container = parser.currentToken().isStructStart();
    if (!container && !parser.isNaN()) {
      slots.putText(slot, parser.getText());
      return;
    }
    slots.putText(slot, "");
    String fault = "'" + slots.names().get(slot) + "' is " + describe(parser);
    if (slots.isLabel(slot)) {
      slots.putProblem(
          slot, new Rejection(Rejection.BAD_LABEL, "label " + fault + ", not a class"));
    } else if (container && slots.feature(slot) != null) {
      slots.putProblem(
          slot, new Rejection(Rejection.NOT_A_LEVEL, "feature " + fault + ", not a single value"));
    }
  }

  private void readArray(JsonParser parser, int slot, Feature feature) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      for (int i = 0; i < feature.width(); i++) {
        slots.putNumber(feature.offset() + i, Double.NaN);
      }
      slots.putProblem(
          slot, wrongType(parser, feature.name(), "an array of " + feature.width() + " numbers"));
      return;
    }
    int length = 0;
    for (; parser.nextToken() != JsonToken.END_ARRAY; length++) {
      if (length < feature.width()) {
        readNumber(parser, slot, feature, length);
      }
      parser.skipChildren();
    }
    if (length != feature.width()) {
      slots.putProblem(
          slot,
          new Rejection(
              Rejection.WRONG_LENGTH,
              "feature '"
                  + feature.name()
                  + "' has "
                  + length
                  + " elements, not "
                  + feature.width()));
    }
  }

  private void readNumber(JsonParser parser, int slot, Feature feature, int element)
      throws IOException {
    int column = feature.offset() + element;
    JsonToken token = parser.currentToken();
    if (token.isNumeric()) {
      slots.putNumber(column, parser.getDoubleValue());
      return;
    }
    String text = token.isScalarValue() ? parser.getText().strip() : "";
    Double number = ValueText.number(text);
    if (number != null) {
      slots.putNumber(column, number);
    } else if (!token.isScalarValue() || !slots.putNonNumber(feature, column, text)) {
      slots.putNumber(column, Double.NaN);
      slots.putProblem(slot, wrongType(parser, feature.numberName(element), "a number"));
    }
  }

  private static Rejection wrongType(JsonParser parser, String name, String expected)
      throws IOException {
    boolean empty = parser.hasToken(JsonToken.VALUE_NULL) || parser.getText().isBlank();
    return new Rejection(
        empty ? Rejection.MISSING_FEATURE : Rejection.NOT_NUMERIC,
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
