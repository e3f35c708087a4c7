package dev.discern.formats.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Finds the JSON in a text field, as a database's {@code jsonb} column arrives. */
public final class JsonText {
  private JsonText() {}

  /** The object that the parser's current value spells; null if that is any other text or value. */
  public static byte @Nullable [] object(JsonParser from) throws IOException {
    if (!from.hasToken(JsonToken.VALUE_STRING) || !from.getText().stripLeading().startsWith("{")) {
      return null;
    }
    byte[] json = from.getText().getBytes(UTF_8);
    // The whole is checked first, so that text which breaks off gives no fields at all.
    try (JsonParser inner = Json.FACTORY.createParser(json)) {
      inner.nextToken();
      inner.skipChildren();
      return inner.nextToken() == null ? json : null;
    } catch (JsonProcessingException notJson) {
      return null;
    }
  }
}
