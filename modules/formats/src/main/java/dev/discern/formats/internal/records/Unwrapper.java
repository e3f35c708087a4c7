package dev.discern.formats.internal.records;

import dev.discern.formats.internal.json.TimeFields;
import java.io.IOException;
import java.util.Set;

/**
 * Finds the row in a JSON object, for topics and files alike. From the outside in, a row may have a
 * Connect envelope and a change event around it.
 */
final class Unwrapper {
  /**
   * The fields of envelopes. A feature may have such a name too, so finding it does not mark a
   * layer as the row.
   */
  static final Set<String> ENVELOPE_FIELDS =
      Set.of(
          "schema",
          "payload",
          "before",
          "after",
          "source",
          "op",
          "ts_ms",
          "ts_us",
          "ts_ns",
          "transaction");

  /** Reads each layer of a record, from the outside in. The last layer is the row. */
  interface LayerReader {
    /**
     * Returns whether the layer holds a feature or the label, {@link #ENVELOPE_FIELDS} aside. Such
     * a layer is the row, whatever it resembles.
     */
    boolean read(byte[] json) throws IOException;
  }

  private final LayerReader reader;
  private final ConnectEnvelope connect;

  Unwrapper(LayerReader reader, TimeFields times) {
    connect = new ConnectEnvelope(times);
    this.reader = reader;
  }

  /** Returns what happened to the row. An envelope that holds none is a rejection. */
  Change unwrap(byte[] json) throws IOException {
    if (reader.read(json)) {
      return Change.NONE;
    }
    Members members = new Members(json);
    if (ConnectEnvelope.matches(members)) {
      byte[] payload = connect.row(json, members);
      if (reader.read(payload)) {
        return Change.NONE;
      }
      members = new Members(payload);
    }
    ChangeEvent event = ChangeEvent.of(members);
    if (event == null) {
      return Change.NONE;
    }
    reader.read(event.row());
    return event.change();
  }
}
