package dev.discern.formats.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonToken;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.json.TimeFields;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the text of a record that was saved from a topic as a row and its event. Not thread-safe.
 */
public final class SavedRecords {
  /**
   * @param row a JSON object, unless the text was malformed
   */
  public record Opened(String row, Event event) {}

  private final Envelopes envelopes;
  private final Keys keys;

  /** Whether the settings name fields such as {@code value.price}, and so want the whole pair. */
  private final boolean wantsPair;

  /**
   * @param wanted the names of the features and the label
   */
  public SavedRecords(Settings settings, List<String> wanted, TimeFields times) {
    envelopes = new Envelopes(wanted, times);
    // Whoever saved the record has asked the registry already.
    keys = new Keys(settings.get(RecordSettings.KEY_FORMAT), new Framing(Settings.of(Map.of())));
    wantsPair = wanted.stream().anyMatch(name -> name.matches("(?s)(key|value)([.\\[].*)?"));
  }

  /**
   * The row, or a {@link Rejection} if the record deletes its row or holds none.
   *
   * @param text the record's value, or an object of its {@code key} and its {@code value}
   * @param key with the timestamp, as the topic has them if the record comes straight from it
   * @param timestamp negative if there is none
   */
  public Opened open(String text, byte @Nullable [] key, long timestamp) {
    String value = text;
    Members pair = pair(text);
    if (pair != null) {
      byte[] object = pair.object("value");
      value = object == null ? "null" : new String(object, UTF_8);
      byte[] fields = pair.object("key");
      key = fields == null ? pair.text("key").getBytes(UTF_8) : fields;
    }
    if (value.equals("null")) {
      throw new Rejection(Rejection.DELETED, "the record has no value; it is a tombstone");
    }
    String row = envelopes.row(value);
    Event event = envelopes.event();
    return new Opened(
        row, new Event(event.change(), id(key), timestamp < 0 ? event.millis() : timestamp));
  }

  private @Nullable Members pair(String text) {
    if (wantsPair || !text.startsWith("{") || !text.contains("\"key\"")) {
      return null;
    }
    try {
      Members members = new Members(text.getBytes(UTF_8));
      boolean hasValue =
          members.is("value", JsonToken.START_OBJECT) || members.is("value", JsonToken.VALUE_NULL);
      return members.size() == 2 && members.has("key") && hasValue ? members : null;
    } catch (IOException notJson) {
      return null; // The row's own parser reports what is wrong with it.
    }
  }

  /** The id that the pipeline would read from a key; null if it holds none. */
  private @Nullable String id(byte @Nullable [] key) {
    try {
      String id = key == null ? "" : keys.id(key, null);
      return id.isEmpty() ? null : id;
    } catch (Rejection badKey) {
      return null;
    }
  }
}
