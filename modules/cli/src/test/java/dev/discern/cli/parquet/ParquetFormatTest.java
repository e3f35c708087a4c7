package dev.discern.cli.parquet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.cli.SampleTables;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetFormatTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private List<String> rows(String name) throws IOException {
    return SampleTables.rows(new ParquetFormat(), SampleTables.path(name + ".parquet"), notes);
  }

  private List<String> rows(byte[] content) throws IOException {
    return SampleTables.rows(new ParquetFormat(), Files.write(folder.resolve("f"), content), notes);
  }

  private static byte[] bytes(String name) throws IOException {
    return Files.readAllBytes(SampleTables.path(name + ".parquet"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "duckdb-snappy",
        "duckdb-zstd",
        "duckdb-gzip",
        "duckdb-lz4",
        "duckdb-v2",
        "arrow",
        "java-pages"
      })
  void everyCodecAndEncodingGivesTheSameRows(String name) throws IOException {
    List<String> labels = List.of("café", "tea", "milk");
    assertThat(rows(name))
        .isEqualTo(
            IntStream.range(0, 4200)
                .mapToObj(
                    i ->
                        "a=%s%s label=%s"
                            .formatted(
                                (i % 50) / 4.0,
                                i % 7 == 3 ? "" : " b=" + (i % 11 - 5),
                                labels.get(i % 3)))
                .toList());
  }

  @Test
  void valuesAreSpeltAsInAnExport() throws IOException {
    assertThat(rows("duckdb-types"))
        .containsExactly(
            "float=5.1 small=12.34 medium=-1234567.891 large=12345678901234567890.12"
                + " u32=4000000000 u64=18446744073709551615 flag=true day=2024-02-29"
                + " clock=13:45:00.5 local=1969-12-31T23:59:59.25 utc=2024-03-01T08:00:00Z"
                + " nanos=2024-03-01T10:00:00.123456789 uuid=123e4567-e89b-12d3-a456-426614174000"
                + " bytes=ff00 text=tea",
            "");
    assertThat(notes).singleElement().asString().contains("pandas");
  }

  @Test
  void nestedValuesAreNamedAsInJson() throws IOException {
    assertThat(rows("duckdb-nested"))
        .containsExactly(
            "a.b=1.5 a.c.d=2 e[0]=1 e[2]=3 items[0].x=1 items[1].x=2 items[0].y[0]=5"
                + " items[0].y[1]=6 items[1].y[0]=7 m.k=1 m.l=2 label=x",
            "m.l=9 label=y",
            "a.c.d=4 e[0]=4 e[1]=5 e[2]=6 items[0].x=3 label=x");
  }

  @Test
  void theFormsOfOlderWritersAreRead() throws IOException {
    assertThat(rows("java-legacy"))
        .containsExactly(
            "at=2024-03-01T10:30:00.5Z e[0]=1.5 e[1]=2.5 p[0].x=7 r[0]=8 r[1]=9 half=-1.5 label=x");
  }

  @Test
  void anUnknownCodecIsNamed() {
    assertThatThrownBy(() -> rows("duckdb-brotli")).hasMessageContaining("compressed with BROTLI");
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 11, 1000})
  void aFileThatWasCutOffIsRefused(int length) {
    assertThatThrownBy(() -> rows(Arrays.copyOf(bytes("duckdb-snappy"), length)))
        .hasMessageContaining("cut off");
  }

  @ParameterizedTest
  @CsvSource({
    "duckdb-snappy, duckdb-snappy",
    "arrow, arrow",
    "java-pages, java-pages",
    "duckdb-types, java-pages",
    "java-pages, duckdb-nested"
  })
  void filesThatWereJoinedAreRefused(String first, String second) throws IOException {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    joined.write(bytes(first));
    joined.write(bytes(second));
    assertThatThrownBy(() -> rows(joined.toByteArray())).hasMessageContaining("joined end to end");
  }

  @Test
  void aPageMayNotExpandWithoutLimit() throws IOException {
    byte[] file = bytes("duckdb-zstd");
    int start = ParquetFormat.MAGIC.length();
    PageHeader header = Util.readPageHeader(new ByteArrayInputStream(file, start, file.length));
    ByteArrayOutputStream huge = new ByteArrayOutputStream();
    Util.writePageHeader(header.setUncompressed_page_size(Integer.MAX_VALUE), huge);
    System.arraycopy(huge.toByteArray(), 0, file, start, huge.size());

    assertThatThrownBy(() -> rows(file)).hasMessageContaining("MiB of memory");
  }

  @ParameterizedTest
  @ValueSource(strings = {"duckdb-nested", "duckdb-types", "duckdb-v2", "java-pages"})
  void damageEndsInOneLine(String name) throws IOException {
    assertThat(SampleTables.failuresWhenDamaged(new ParquetFormat(), name + ".parquet", folder))
        .anyMatch(message -> message.contains("damaged Parquet file"));
  }
}
