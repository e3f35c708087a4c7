package dev.discern.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.util.List;

/** Reads and compares what a build prints, serves or publishes. */
final class Outputs {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Outputs() {}

  static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<JsonNode> jsonLines(String text) {
    return text.lines().map(Outputs::json).toList();
  }

  /** Every field of the expected predictions is there, and equal up to rounding. */
  static void assertSamePredictions(List<JsonNode> actual, List<JsonNode> expected) {
    assertThat(actual).isNotEmpty().hasSameSizeAs(expected);
    for (int i = 0; i < expected.size(); i++) {
      assertContains(actual.get(i), expected.get(i), "prediction " + expected.get(i).path("id"));
    }
  }

  private static void assertContains(JsonNode actual, JsonNode expected, String path) {
    if (expected.isObject()) {
      expected.forEachEntry(
          (key, value) -> assertContains(actual.path(key), value, path + "." + key));
    } else if (expected.isArray()) {
      assertThat(actual.size()).as(path).isEqualTo(expected.size());
      for (int i = 0; i < expected.size(); i++) {
        assertContains(actual.path(i), expected.get(i), path + "[" + i + "]");
      }
    } else if (expected.isNumber() && actual.isNumber()) {
      assertThat(actual.asDouble()).as(path).isCloseTo(expected.asDouble(), within(1e-8));
    } else {
      assertThat(actual).as(path).isEqualTo(expected);
    }
  }
}
