package dev.discern.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

/** Runs {@code report} on a file whose label column is {@code class}. */
final class Reports {
  private Reports() {}

  static Invocation run(Path data, Object... flags) {
    return Invocation.of(
        Stream.concat(Stream.of("report", data, "--label", "class"), Arrays.stream(flags))
            .toArray());
  }

  static String as(String format, Path data, Object... flags) {
    Invocation report =
        run(data, Stream.concat(Stream.of("--format", format), Arrays.stream(flags)).toArray());
    assertThat(report.exit()).as(report.err()).isZero();
    assertThat(report.out()).doesNotContain("NaN", "Infinity");
    return report.out();
  }

  /** The text with its lines joined, so that wrapping does not matter. */
  static String text(Path data, Object... flags) {
    return as("text", data, flags).replaceAll("\\s+", " ");
  }

  static JsonNode json(Path data, Object... flags) throws IOException {
    return new ObjectMapper().readTree(as("json", data, flags));
  }

  /** The page is also XML, which shows up any name that was not escaped. */
  static Document html(Path data, Object... flags) throws Exception {
    return DocumentBuilderFactory.newDefaultInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(as("html", data, flags))));
  }
}
