package dev.discern.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.SampleTables;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.RecordFile;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on files as databases and spreadsheets export them. */
class ExportsTest {
  private static final Path WORKBOOK = SampleTables.path("xlsxwriter-report.xlsx");

  @TempDir Path folder;

  private static String output(Object... args) {
    Invocation run = Invocation.of(args);
    assertThat(run.exit()).as(run.err()).isZero();
    return run.out();
  }

  private static List<String> records(String name, String features) throws IOException {
    DataSource pipe = DataSource.of("pipe", Files.newInputStream(SampleTables.path(name)));
    List<String> records = new ArrayList<>();
    try (RecordFile file =
        RecordFile.open(pipe, Settings.of(Map.of("features", features)), List.of("label"))) {
      while (file.next()) {
        records.add(new String(file.value(), UTF_8));
      }
    }
    return records;
  }

  @Test
  void parquetGivesWhatItsCsvGives() throws IOException {
    StringBuilder text = new StringBuilder("a,b,label\n");
    for (int i = 0; i < 4200; i++) {
      text.append((i % 50) / 4.0).append(',').append(i % 7 == 3 ? "" : i % 11 - 5).append(',');
      text.append(List.of("café", "tea", "milk").get(i % 3)).append('\n');
    }
    Path csv = Files.writeString(folder.resolve("rows.csv"), text);
    Path parquet = SampleTables.path("duckdb-snappy.parquet");
    Path model = folder.resolve("model.json");

    Invocation fit = Invocation.of("fit", parquet, "--out", model);

    assertThat(fit.err()).contains("Skipped 600 of 4200 rows", "row 4: column 'b' is empty");
    assertThat(output("predict", model, parquet)).isEqualTo(output("predict", model, csv));
    assertThat(output("init", parquet)).contains("features=a,b").isEqualTo(output("init", csv));
  }

  @Test
  void aFolderOfParquetPartsIsOneTable() throws IOException {
    Path parts = Files.createDirectory(folder.resolve("parts"));
    for (String name : List.of("part-0.parquet", "part-1.parquet")) {
      Files.copy(SampleTables.path("duckdb-snappy.parquet"), parts.resolve(name));
    }
    Path model = folder.resolve("model.json");
    assertThat(Invocation.of("fit", parts, "--out", model).err())
        .contains("Skipped 1200 of 8400 rows", "row 4 of part-0.parquet: column 'b' is empty");
    Files.copy(SampleTables.path("java-legacy.parquet"), parts.resolve("part-2.parquet"));
    assertThat(Invocation.of("fit", parts, "--out", model).err())
        .contains("different columns", "part-2.parquet has", "'e'");
  }

  @Test
  void bothFormatsAreReadFromAPipe() throws IOException {
    assertThat(records("java-legacy.parquet", "e[2]"))
        .containsExactly("{\"e\":[1.5,2.5],\"label\":\"x\"}");
    assertThat(records("xlsxwriter-report.xlsx", "a,price"))
        .endsWith("{\"a\":1.234,\"price\":2000.0,\"label\":\"tea\"}");
  }

  @Test
  void aFailedFormulaIsNoClass() throws IOException {
    assertThat(records("sheetjs.xlsx", "a")).containsExactly("{\"a\":1.5,\"label\":\"x\"}");
  }

  @Test
  void aSheetCanBeNamed() {
    assertThat(output("init", WORKBOOK)).contains("features=a,share,");
    assertThat(output("init", WORKBOOK, "--sheet", "old")).contains("features=a\n");
    assertThat(Invocation.of("init", WORKBOOK, "--sheet", "New").err())
        .contains("no sheet 'New'; its sheets are 'Read me', 'Old', 'Orders'");
  }

  @Test
  void theEncodingAndTheDecimalMarkHoldForTheTestFileToo() throws IOException {
    String text =
        "цена;label\n1,234;чай\n1,456;чай\n1,321;чай\n7,234;кофе\n7,456;кофе\n7,111;кофе\n";
    Path file = Files.write(folder.resolve("r.csv"), text.getBytes(Charset.forName("cp1251")));

    assertThat(Invocation.of("report", file).err()).contains("line 1", "--encoding");
    assertThat(Invocation.of("report", file, "--encoding", "UTF-8").err())
        .contains("not text in the encoding UTF-8");
    assertThat(Invocation.of("report", file, "--encoding", "Russian").err())
        .contains("'Russian' is not known");
    assertThat(Invocation.of("report", file, "--encoding", "cp1251").err())
        .contains("column 'цена'", "--decimal-mark");
    assertThat(
            output(
                "report", file, "--test", file, "--encoding", "cp1251", "--decimal-mark", "comma"))
        .contains("кофе", "цена");
  }
}
