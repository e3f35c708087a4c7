package dev.discern.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonShapeTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"a": 1}            | {"a": 2, "b": 3}    |
          {"a": 1.5}          | {"a": 1}            |
          {"a": null}         | {"a": "text"}       |
          {"a": {"paid": 1}}  | {"a": {"late": 1}}  |
          {"a": null}         | {"b": null}         | doc.a is gone
          {"a": [{"b": 1}]}   | {"a": [{"c": 1}]}   | doc.a[].b is gone
          {"a": 1}            | {"a": 1.0}          | doc.a was [whole number] and is [fraction]
          {"a": true}         | {"a": "true"}       | doc.a was [boolean] and is [string]
          {"a": "text"}       | {"a": null}         | doc.a was [string] and is null
          """)
  void findsLostFieldsAndChangedTypes(String released, String today, String expected) {
    assertThat(shape(today).breaksFrom(shape(released)))
        .isEqualTo(expected == null ? List.of() : List.of(expected));
  }

  private static JsonShape shape(String json) {
    return new JsonShape().add("doc", Outputs.json(json));
  }
}
