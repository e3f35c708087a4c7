package dev.discern.formats.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.json.TimeFields;
import java.io.IOException;
import java.util.List;

/** Finds the row in a line of text that was saved from a topic. Not thread-safe. */
public final class Envelopes {
  private final List<String> wanted;
  private final Unwrapper unwrapper;
  private byte[] innermost = {};
  private Change change = Change.NONE;
  private String changeMillis = "";

  /**
   * @param wanted the names of the features and the label
   */
  public Envelopes(List<String> wanted, TimeFields times) {
    this.wanted = wanted;
    unwrapper = new Unwrapper(this::keep, times);
  }

  /** The line itself unless it is an envelope; a {@link Rejection} if that holds no row. */
  public String row(String line) {
    change = Change.NONE;
    changeMillis = "";
    if (!line.startsWith("{") || !(line.contains("\"payload\"") || line.contains("\"op\""))) {
      return line;
    }
    try {
      change = unwrapper.unwrap(line.getBytes(UTF_8));
      if (change == Change.DELETE) {
        throw new Rejection(Rejection.DELETED, "the change event deletes its row");
      }
      return new String(innermost, UTF_8);
    } catch (IOException notJson) {
      return line; // The line's own parser reports what is wrong with it.
    }
  }

  /** What the envelope of the last {@link #row} says. It has no key. */
  Event event() {
    boolean timed = change != Change.NONE && changeMillis.matches("\\d{1,18}");
    return new Event(change, null, timed ? Long.parseLong(changeMillis) : -1);
  }

  private boolean keep(byte[] layer) throws IOException {
    innermost = layer;
    Members members = new Members(layer);
    if (changeMillis.isEmpty()) {
      changeMillis = members.text("ts_ms");
    }
    return wanted.stream()
        .filter(name -> !Unwrapper.ENVELOPE_FIELDS.contains(name))
        .anyMatch(name -> members.has(name) || members.has(name.split("[.\\[]", -1)[0]));
  }
}
