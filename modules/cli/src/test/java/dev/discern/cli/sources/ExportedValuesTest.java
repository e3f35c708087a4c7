package dev.discern.cli.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.sources.Column.Sql;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.ExampleFile;
import dev.discern.testing.Invocation;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Values that one kind of export spells in a way of its own. */
class ExportedValuesTest {
  @TempDir Path folder;

  private String write(byte[] content) throws IOException {
    return Files.write(folder.resolve("export"), content).toString();
  }

  private List<String> ids(Sql type, Object... values) throws IOException {
    List<Map<String, Object>> rows = new ArrayList<>();
    for (Object value : values) {
      rows.add(Map.of("id", value, "x", 1.5));
    }
    SqlTable table =
        new SqlTable(List.of(new Column("id", type), new Column("x", Sql.DOUBLE)), rows);
    List<String> ids = new ArrayList<>();
    try (ExampleFile file =
        ExampleFile.open(write(table.parquet()), Settings.of(Map.of("features", "x")), false)) {
      while (file.next()) {
        ids.add(file.id());
      }
    }
    return ids;
  }

  @Test
  void aWholeNumberInParquetIsAnIdByItsDigits() throws IOException {
    assertThat(ids(Sql.DOUBLE, 20_000_001.0, 7.0, 1.5, Double.NaN))
        .containsExactly("20000001", "7", "1.5", "row 4");
    assertThat(ids(Sql.NUMERIC, new BigDecimal("42.000000000"), new BigDecimal("0.000000000")))
        .containsExactly("42", "0");
    assertThat(ids(Sql.TEXT, "42.0", "NA")).containsExactly("42.0", "NA");
  }

  @Test
  void aFloatInParquetIsItsShortestDecimal() throws IOException {
    SqlTable table =
        new SqlTable(List.of(new Column("x", Sql.REAL)), List.of(Map.of("x", (float) 5.658427E9)));
    try (ExampleFile file =
        ExampleFile.open(write(table.parquet()), Settings.of(Map.of("features", "x")), false)) {
      assertThat(file.next()).isTrue();
      assertThat(file.row().numbers()).containsExactly(5.658427E9);
    }
  }

  private static SqlTable orders() {
    Random random = new Random(1);
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      Map<String, Object> row =
          new HashMap<>(
              Map.of(
                  "gift",
                  random.nextBoolean(),
                  "label",
                  List.of("NA", "EU", "AS", "AF").get(i % 4)));
      row.put("sex", random.nextBoolean() ? "m" : "f");
      row.put("attrs", "{\"items\": " + random.nextGaussian() + "}");
      if (i % 3 != 1) {
        row.put("region", i % 3 == 0 ? "NA" : "EU");
      }
      rows.add(row);
    }
    return new SqlTable(
        List.of(
            new Column("region", Sql.TEXT),
            new Column("gift", Sql.BOOLEAN),
            new Column("sex", Sql.TEXT),
            new Column("attrs", Sql.JSONB),
            new Column("label", Sql.TEXT)),
        rows);
  }

  @Test
  void besideRealNullsNaIsALevelAndAClass() throws IOException {
    Settings settings =
        Settings.of(
            Map.of(
                "features",
                "region",
                "feature.region.type",
                "category",
                "features.missing",
                "learn"));
    try (ExampleFile file = ExampleFile.open(write(orders().parquet()), settings, true)) {
      assertThat(file.next()).isTrue();
      assertThat(file.row().levels()).containsExactly("NA");
      assertThat(file.label()).isEqualTo("NA");
      assertThat(file.next()).isTrue();
      assertThat(file.row().levels()).containsOnlyNulls();
      assertThat(file.skippedNote()).contains("feature.region.levels");
    }
  }

  @Test
  void initGivesEveryExportTheSameFeatures() throws IOException {
    String parquet = Invocation.of("init", write(orders().parquet()), "--label", "label").out();
    String csv = Invocation.of("init", write(orders().csv()), "--label", "label").out();
    assertThat(List.of(parquet, csv))
        .allSatisfy(
            settings ->
                assertThat(settings)
                    .contains("features=region,gift,sex,attrs.items", "feature.sex.type=category")
                    .doesNotContain("feature.gift"));
    assertThat(parquet).contains("feature.region.levels=NA");
  }
}
