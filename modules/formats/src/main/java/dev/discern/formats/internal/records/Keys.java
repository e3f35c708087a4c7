package dev.discern.formats.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.RecordSettings.KeyFormat;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.json.Json;
import dev.discern.formats.internal.json.Limits;
import dev.discern.formats.internal.json.TimeFields;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads record keys as ids, so that one id matches across producers and their serializers. */
final class Keys {
  private static final String BINARY = "bytes:";

  /** How Connect's StringConverter writes a key of one column. */
  private static final Pattern STRUCT = Pattern.compile("Struct\\{\\w+=([^,={}]+)}");

  private final KeyFormat format;
  private final Framing framing;
  private final ConnectEnvelope connect = new ConnectEnvelope(TimeFields.NONE);

  Keys(KeyFormat format, Framing framing) {
    this.format = format;
    this.framing = framing;
  }

  /** The id, which is empty if the key holds none, or a {@link Rejection}. */
  String id(byte[] key, byte @Nullable [] schemaHeader) {
    Limits.checkSize(key.length);
    String id =
        switch (format) {
          case AUTO -> detect(key, schemaHeader);
          case STRING -> textOrBinary(key);
          case INT -> integer(key, Integer.BYTES);
          case LONG -> integer(key, Long.BYTES);
        };
    Limits.checkId(id);
    return id;
  }

  private String detect(byte[] key, byte @Nullable [] schemaHeader) {
    String id = structured(key, schemaHeader);
    if (id != null) {
      return id;
    }
    boolean integerSized = key.length == Integer.BYTES || key.length == Long.BYTES;
    return integerSized && !isPrintable(key) ? integer(key, key.length) : textOrBinary(key);
  }

  /** The id in a framed or JSON key. Any other key can start as they do, so failure means null. */
  @Nullable String structured(byte[] key, byte @Nullable [] schemaHeader) {
    try {
      byte[] decoded = framing.keyJson(key, schemaHeader);
      if (decoded != null) {
        return ofJson(decoded);
      }
      if (key.length > 0 && key[0] == 'S') {
        Matcher struct = STRUCT.matcher(new String(key, UTF_8));
        return struct.matches() ? struct.group(1) : null;
      }
      return key.length > 0 && (key[0] == '{' || key[0] == '"') ? ofJson(key) : null;
    } catch (IOException | Rejection notStructured) {
      return null;
    }
  }

  private @Nullable String ofJson(byte[] json) throws IOException {
    ByteArrayOutputStream compact = new ByteArrayOutputStream();
    JsonToken first;
    String text;
    try (JsonParser from = Json.FACTORY.createParser(json);
        JsonGenerator to = Json.FACTORY.createGenerator(compact)) {
      first = from.nextToken();
      if (first == null) {
        return null;
      }
      text = from.getText();
      Json.copy(from, to);
      if (from.nextToken() != null) {
        return null;
      }
    }
    if (first.isScalarValue()) {
      return first == JsonToken.VALUE_NULL ? "" : text;
    }
    if (first == JsonToken.START_OBJECT) {
      Members members = new Members(json);
      if (ConnectEnvelope.matches(members)) {
        return ofJson(connect.payload(json, members));
      }
      if (!members.onlyText().isEmpty()) {
        return members.onlyText();
      }
    }
    return compact.toString(UTF_8);
  }

  private static String integer(byte[] key, int size) {
    if (key.length != size) {
      throw new Rejection(
          Rejection.BAD_KEY,
          "the key has " + key.length + " bytes, but key.format asks for " + size);
    }
    ByteBuffer bytes = ByteBuffer.wrap(key);
    return Long.toString(size == Integer.BYTES ? bytes.getInt() : bytes.getLong());
  }

  /**
   * Text that starts like a binary id is spelt in hexadecimal too, so that a text id never equals a
   * binary one.
   */
  private static String textOrBinary(byte[] key) {
    String text = new String(key, UTF_8);
    return isWhole(text, key) && !text.startsWith(BINARY)
        ? text
        : BINARY + HexFormat.of().formatHex(key);
  }

  private static boolean isPrintable(byte[] key) {
    String text = new String(key, UTF_8);
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i))) {
        return false;
      }
    }
    return isWhole(text, key);
  }

  /** Whether decoding lost nothing: it replaces malformed bytes with U+FFFD. */
  private static boolean isWhole(String text, byte[] key) {
    return text.indexOf(0xFFFD) < 0 || Arrays.equals(text.getBytes(UTF_8), key);
  }
}
