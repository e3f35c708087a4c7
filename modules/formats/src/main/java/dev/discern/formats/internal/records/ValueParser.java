package dev.discern.formats.internal.records;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.discern.core.internal.features.Rejection;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.json.Limits;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the row in a record's value and fills the slots from it. From the outside in, a value may
 * have registry framing, a Connect envelope and a change event around its row.
 */
final class ValueParser {
  private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

  private final Slots slots;
  private final Includes includes;
  private final Framing framing;
  private final FastParser fast;
  private final GeneralParser general;
  private final Unwrapper unwrapper;
  private final boolean tryFast;

  ValueParser(Slots slots, Includes includes, Framing framing, boolean tryFast) {
    this.slots = slots;
    this.includes = includes;
    this.framing = framing;
    this.tryFast = tryFast;
    unwrapper = new Unwrapper(this::fill, slots.times());
    fast = new FastParser(slots, includes);
    general = new GeneralParser(slots);
  }

  /** Returns what happened to the row, or throws a {@link Rejection}. */
  Change parse(byte[] value, byte @Nullable [] schemaHeader) {
    Limits.checkSize(value.length);
    slots.times().clear();
    try {
      Change change = unwrapper.unwrap(withoutMark(framing.valueJson(value, schemaHeader)));
      return slots.deleted() ? Change.DELETE : change;
    } catch (StreamConstraintsException e) {
      throw Limits.of(e);
    } catch (IOException e) {
      String cause =
          e instanceof JsonProcessingException p ? p.getOriginalMessage() : e.getMessage();
      throw new Rejection(Rejection.NOT_JSON, "the value is not JSON: " + cause);
    }
  }

  private static byte[] withoutMark(byte[] json) {
    int size = BYTE_ORDER_MARK.length;
    return json.length >= size
            && json[0] != '{'
            && Arrays.equals(json, 0, size, BYTE_ORDER_MARK, 0, size)
        ? Arrays.copyOfRange(json, size, json.length)
        : json;
  }

  private boolean fill(byte[] json) throws IOException {
    clear();
    if (!(tryFast && fast.parse(json))) {
      clear();
      general.parse(json);
      includes.collect(json);
    }
    return slots.sawFieldOutside(Unwrapper.ENVELOPE_FIELDS);
  }

  private void clear() {
    slots.clear();
    includes.clear();
  }
}
