package dev.discern.formats.internal.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.discern.formats.internal.records.Rejection;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One JSON object a line, flattened to the columns that the first lines have. */
final class JsonLinesTable implements Table {
  private static final JsonMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private record Line(long number, Map<String, String> values, @Nullable Rejection problem) {}

  private final BufferedReader text;
  private final List<String> columns;
  private final Deque<Line> ahead = new ArrayDeque<>();
  private long lines;

  JsonLinesTable(BufferedReader text) throws IOException {
    this.text = text;
    Set<String> names = new LinkedHashSet<>();
    for (Line line = read(); line != null; line = read()) {
      ahead.add(line);
      names.addAll(line.values().keySet());
      if (Table.sampled(ahead.size(), names.size())) {
        break;
      }
    }
    if (names.isEmpty()) {
      throw new IOException("JSON must have one whole object on each line");
    }
    columns = List.copyOf(names);
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public List<Row> sample() {
    return ahead.stream().map(this::row).toList();
  }

  @Override
  public @Nullable Row next() throws IOException {
    Line line = ahead.isEmpty() ? read() : ahead.remove();
    return line == null ? null : row(line);
  }

  private Row row(Line line) {
    List<String> cells =
        line.problem() != null
            ? List.of()
            : columns.stream().map(name -> line.values().getOrDefault(name, "")).toList();
    return new Row(line.number(), cells, line.problem());
  }

  private @Nullable Line read() throws IOException {
    for (String line = text.readLine(); line != null; line = text.readLine()) {
      lines++;
      if (!line.isBlank()) {
        return parse(line);
      }
    }
    return null;
  }

  private Line parse(String line) {
    String problem = "the line is not a JSON object";
    try {
      JsonNode object = JSON.readTree(line);
      if (object.isObject()) {
        Map<String, String> values = new LinkedHashMap<>();
        object.properties().forEach(field -> flatten(field.getKey(), field.getValue(), values));
        object.properties().stream()
            .filter(field -> field.getKey().contains("."))
            .forEach(literal -> flatten(literal.getKey(), literal.getValue(), values));
        return new Line(lines, values, null);
      }
    } catch (JsonProcessingException e) {
      problem += ": " + e.getOriginalMessage();
    }
    return new Line(lines, Map.of(), new Rejection(Rejection.NOT_JSON, problem));
  }

  private static void flatten(String name, JsonNode node, Map<String, String> values) {
    if (node.isObject()) {
      node.properties().forEach(f -> flatten(name + "." + f.getKey(), f.getValue(), values));
    } else if (node.isArray()) {
      for (int i = 0; i < node.size(); i++) {
        flatten(name + "[" + i + "]", node.get(i), values);
      }
    } else {
      values.put(name, node.isNull() ? "" : node.asText());
    }
  }
}
