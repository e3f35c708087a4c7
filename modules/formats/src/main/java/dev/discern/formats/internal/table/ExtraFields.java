package dev.discern.formats.internal.table;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.ByteArrayOutputStream;
import java.util.Collection;
import java.util.Map;
import java.util.Set;

/** Adds text fields to a JSON object that is already written. */
final class ExtraFields {
  private final Set<String> taken;
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();

  /**
   * @param taken the names that the objects have, which are not written again
   */
  ExtraFields(Collection<String> taken) {
    this.taken = Set.copyOf(taken);
  }

  byte[] add(byte[] object, Map<String, String> fields) {
    buffer.reset();
    buffer.write(object, 0, object.length - 1);
    fields.forEach(
        (name, value) -> {
          if (!taken.contains(name)) {
            if (buffer.size() > 1) {
              buffer.write(',');
            }
            quote(name);
            buffer.write(':');
            quote(value);
          }
        });
    buffer.write('}');
    return buffer.toByteArray();
  }

  private void quote(String text) {
    buffer.write('"');
    buffer.writeBytes(JsonStringEncoder.getInstance().quoteAsUTF8(text));
    buffer.write('"');
  }
}
