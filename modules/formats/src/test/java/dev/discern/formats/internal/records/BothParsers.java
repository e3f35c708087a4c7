package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.reader;
import static dev.discern.formats.internal.records.Records.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;

/** Reads a record with and without the fast parser, and holds the two to one result. */
final class BothParsers {
  static final Settings SETTINGS =
      settings("features=x,y,a.b,v[2],c", "feature.c.levels=1,é,true", "output.include=x,note,a.n");

  private static final ObjectMapper STRICT = new ObjectMapper();

  private final RecordReader fast;
  private final RecordReader general;

  BothParsers(Settings settings) {
    fast = new RecordReader(settings, "", true);
    general = new RecordReader(settings, "", false);
  }

  void check(byte[] record) {
    assertThat(outcome(fast, record))
        .as(() -> new String(record, UTF_8) + " " + HexFormat.of().formatHex(record))
        .isEqualTo(outcome(general, record));
  }

  private static List<String> outcome(RecordReader reader, byte[] record) {
    return List.of(
        attempt(
            () -> {
              reader.read(record);
              for (double value : reader.row().numbers()) {
                assertThat(Math.abs(value) > 1e30).isFalse();
              }
              return Arrays.toString(reader.row().numbers())
                  + Arrays.toString(reader.row().levels())
                  + reader.id()
                  + included(reader);
            }),
        attempt(
            () ->
                reader.readLabelled(record)
                    + " "
                    + reader.change()
                    + reader.id()
                    + reader.label()));
  }

  private static String included(RecordReader reader) {
    byte[] members = reader.included();
    String object = "{" + (members == null ? "" : new String(members, UTF_8)) + "}";
    try {
      assertThat(STRICT.readTree(object).isObject()).isTrue();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return object;
  }

  private static String attempt(Supplier<String> action) {
    try {
      return action.get();
    } catch (Rejection e) {
      return e.reason() + ": " + e.getMessage();
    }
  }
}
