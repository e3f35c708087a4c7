package dev.discern.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds the files of a table that Spark, Hive or DuckDB wrote as a folder. */
final class Parts {
  /** What Spark and Hive write in a folder's name for null. */
  private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

  /**
   * @param name its path within the table's folder
   * @param cells those that the names of its folders give, as in {@code country=DE}
   */
  record Part(Path file, String name, Map<String, String> cells) {}

  private Parts() {}

  /** In the order of their names. */
  static List<Part> in(Path folder) throws IOException {
    if (Files.exists(folder.resolve("_delta_log"))) {
      throw new IOException(
          "it is a Delta table, whose files also hold rows that were deleted or replaced; export it as Parquet");
    }
    List<Part> parts = new ArrayList<>();
    collect(folder, "", Map.of(), parts);
    if (parts.isEmpty()) {
      throw new IOException("it is a folder with no data files");
    }
    return parts;
  }

  private static void collect(
      Path folder, String prefix, Map<String, String> cells, List<Part> parts) throws IOException {
    List<Path> entries;
    try (Stream<Path> listed = Files.list(folder)) {
      entries = listed.sorted().toList();
    }
    for (Path entry : entries) {
      String name = entry.getFileName().toString();
      int equals = name.indexOf('=');
      // Checksums start with a point, and markers such as _SUCCESS with an underscore.
      if (name.startsWith(".") || (name.startsWith("_") && equals < 0)) {
        continue;
      }
      if (!Files.isDirectory(entry)) {
        if (Files.size(entry) > 0) {
          parts.add(new Part(entry, prefix + name, cells));
        }
      } else if (equals > 0) {
        Map<String, String> more = new LinkedHashMap<>(cells);
        String value = name.substring(equals + 1);
        more.put(
            unescape(name.substring(0, equals)), value.equals(NO_VALUE) ? "" : unescape(value));
        collect(entry, prefix + name + "/", more, parts);
      } else {
        throw new IOException(
            "it holds the folder %s, which is not named like a partition, column=value"
                .formatted(prefix + name));
      }
    }
  }

  /**
   * Undoes escapes such as %3A. A plus, and a percent sign that starts none, stand for themselves.
   */
  private static String unescape(String text) {
    return URLDecoder.decode(
        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }
}
