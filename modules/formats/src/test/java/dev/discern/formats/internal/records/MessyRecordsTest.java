package dev.discern.formats.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.ExampleFile;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Gaps, defaults, sentinels, levels and times, through both parsers. */
class MessyRecordsTest {
  private static final Settings SETTINGS =
      Settings.of(
          Map.of(
              "features", "amount,retries,shop,at",
              "features.missing", "learn",
              "feature.amount.transform", "log1p",
              "feature.amount.missing", "-9999,unknown",
              "feature.retries.default", "0",
              "feature.retries.missing", "-1",
              "feature.shop.type", "category",
              "feature.at.type", "time",
              "time.field", "at",
              "label.aliases", "Fraud:fraud,a\\:b:c"));

  private static String read(Settings settings, String record) {
    List<String> results = new ArrayList<>();
    for (boolean fast : List.of(true, false)) {
      RecordReader reader = new RecordReader(settings, "", fast);
      try {
        reader.read(record.replace('\'', '"').getBytes(UTF_8));
        results.add(
            Arrays.toString(reader.row().numbers())
                + Arrays.toString(reader.row().levels())
                + reader.eventTime(-1));
      } catch (Rejection e) {
        results.add(e.reason());
      }
    }
    assertThat(results.get(0)).isEqualTo(results.get(1));
    return results.get(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'amount':0,'retries':2,'shop':'a','at':'1970-01-01T00:00:05Z'}|[0.0, 2.0, 5000.0][a]5000",
        "{'amount':-1.718281828459045,'shop':17.0,'at':5}|[-1.0, 0.0, 5000.0][17]5000",
        "{'amount':-9999,'retries':-1,'shop':'True'}|[NaN, NaN, NaN][true]-1",
        "{'amount':'unknown','retries':null,'shop':'NULL','at':''}|[NaN, 0.0, NaN][null]-1",
        "{'amount':NaN,'retries':'N/A','shop':NaN,'at':null}|[NaN, 0.0, NaN][null]-1",
        "{'id':'x'}|[NaN, 0.0, NaN][null]-1",
        "{'amount':'much'}|not-numeric",
        "{'amount':Infinity}|not-finite",
        "{'shop':{'a':1}}|not-a-level",
        "{'at':'01/02/2024'}|bad-time",
      })
  void aRecordBecomesItsRow(String record, String expected) {
    assertThat(read(SETTINGS, record)).isEqualTo(expected);
  }

  @Test
  void aRecordOfOtherFieldsIsAMistakeButOneOfGapsIsNot() {
    Settings settings =
        Settings.of(
            Map.of("features", "a,b", "features.missing", "learn", "time.field", "meta.at"));
    assertThat(read(settings, "{'colour':'red'}")).isEqualTo("missing-feature");
    assertThat(read(settings, "{'colour':'red','a':null,'meta':{'at':7}}"))
        .isEqualTo("[NaN, NaN][]7000");
    assertThat(read(settings, "{'a':1,'meta':{'at':'soon'}}")).isEqualTo("bad-time");
  }

  @Test
  void underRejectADefaultFillsAndASentinelRejects() {
    Settings settings = SETTINGS.with(FeatureSettings.MISSING, "reject");
    assertThat(read(settings, "{'amount':0,'shop':'NA','at':5}"))
        .isEqualTo("[0.0, 0.0, 5000.0][NA]5000");
    assertThat(read(settings, "{'amount':-9999,'shop':'a','at':5}")).isEqualTo("missing-feature");
    assertThat(read(settings, "{'amount':1,'at':5}")).isEqualTo("missing-feature");
  }

  @Test
  void labelsAreReadThroughTheirAliases() {
    RecordReader reader = new RecordReader(SETTINGS);
    assertThat(reader.readLabelled("{\"id\":1,\"label\":\"Fraud\"}".getBytes(UTF_8))).isFalse();
    assertThat(reader.label()).isEqualTo("fraud");
    assertThat(reader.readLabelled("{\"shop\":\"a\",\"label\":\"a:b\"}".getBytes(UTF_8))).isTrue();
    assertThat(reader.label()).isEqualTo("c");
    assertThat(reader.readLabelled("{\"shop\":null,\"label\":\"a\"}".getBytes(UTF_8)))
        .as("an example of gaps")
        .isTrue();
  }

  @Test
  void aFilesRowIsSentAsTheRecordThatReadsAlike() {
    String table =
        "amount,retries,shop,at,label\n1.5,,007,31/01/2024 13:45,a\n-9999,-1,NA,01/02/2024,b\nunknown,3,,,a\n";
    RecordReader reader = new RecordReader(SETTINGS);
    try (ExampleFile file =
        ExampleFile.open(
            DataSource.of("table", new ByteArrayInputStream(table.getBytes(UTF_8))),
            SETTINGS,
            true)) {
      int rows = 0;
      for (; file.next(); rows++) {
        assertThat(reader.readLabelled(file.json(List.of("label")))).isTrue();
        assertThat(reader.row()).isEqualTo(file.row());
        assertThat(Times.format((double) file.time()))
            .startsWith(rows == 0 ? "2024-01-31T13:45" : "2024-02-01");
      }
      assertThat(rows).isEqualTo(3);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "feature.retries.default|few|feature.retries.default",
        "feature.at.default|soon|feature.at.default",
        "feature.shop.transform|log|cannot have a transform",
        "feature.at.levels|a,b|is for a category",
        "feature.gone.type|time|names no feature",
        "label.aliases|a:b,b:a|leads back to itself",
        "label.aliases|a|a list such as",
      })
  void settingsThatCannotWorkAreRefused(String key, String value, String cause) {
    assertThatThrownBy(() -> FeatureSettings.features(SETTINGS.with(Map.of(key, value))))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
