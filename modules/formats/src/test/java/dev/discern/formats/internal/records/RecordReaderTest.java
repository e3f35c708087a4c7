package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.assertRejected;
import static dev.discern.formats.internal.records.Records.json;
import static dev.discern.formats.internal.records.Records.reader;
import static dev.discern.formats.internal.records.Records.row;
import static dev.discern.formats.internal.records.Records.settings;
import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.settings.RecordSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordReaderTest {
  @Test
  void categoriesFillTreatmentColumns() {
    String[] given = {"features=c,x", "feature.c.levels=a\\,b,1.0,z"};
    Features features = RecordSettings.features(settings(given));
    assertThat(features.columns()).containsExactly("c=1", "c=z", "x");
    assertThat(features.signature()).isEqualTo("c (levels a\\,b,1,z),x");
    RecordReader reader = reader(given);
    assertThat(row(reader, "{'c':'z','x':5}")).containsExactly(0, 1, 5);
    assertThat(row(reader, "{'c':'a,b','x':5}")).containsExactly(0, 0, 5);
    for (String one : new String[] {"1", "1.0", "'1'"}) {
      assertThat(row(reader, "{'c':" + one + ",'x':5}")).containsExactly(1, 0, 5);
    }
    assertRejected(() -> row(reader, "{'c':'q','x':5}"), "unknown-level", "'c' is 'q'");
    assertThat(new RecordWriter(settings(given)).write(null, new double[] {0, 1, NaN}, "k"))
        .isEqualTo(json("{'c':'z','x':null,'label':'k'}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "feature.x.levels=a|at least two",
        "feature.x.levels=1,1.0|twice",
        "feature.x.levels=a,,b|no empty item",
        "feature.v.levels=a,b|array",
        "feature.t.levels=a,b|transform",
        "feature.q.levels=a,b|names no feature",
        "output.include=x,class|of the prediction itself"
      })
  void badSettingsNameTheirFault(String assignment, String cause) {
    assertThatThrownBy(() -> reader("features=x,t,v[2]", "feature.t.transform=log", assignment))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void marginalisingLeavesGapsOnlyInObservations() {
    RecordReader reader =
        reader("features=x,c,v[2]", "feature.c.levels=a,b", "features.missing=marginalise");
    assertThat(row(reader, "{'x':1,'c':'b','v':[2,3]}")).containsExactly(1, 1, 2, 3);
    assertThat(row(reader, "{'x':1}")).containsExactly(1, NaN, NaN, NaN);
    assertThat(row(reader, "{'x':null,'c':'new','v':[null,3]}")).containsExactly(NaN, NaN, NaN, 3);
    assertRejected(() -> row(reader, "{'y':1}"), "missing-feature", "every feature");
    assertRejected(() -> row(reader, "{'v':[null,'u']}"), "not-numeric", "v[1]");
    assertRejected(() -> row(reader, "{'v':[null]}"), "wrong-length", "1 elements");
    assertRejected(() -> reader.readLabelled(json("{'x':1,'label':1}")), "missing-feature", "'c'");
    assertThat(reader.readLabelled(json("{'x':null,'label':1}"))).isFalse();
  }

  @Test
  void includedFieldsAreCopiedExactly() {
    RecordReader reader = reader("features=b.x", "output.include=a,b,b.c,absent");
    row(reader, "{'b':{'x':1.50, 'c':'é\\n'},\n'a':[123456789012345678901234567890,NaN]}");
    assertThat(reader.included())
        .isEqualTo(
            json(
                "'a':[123456789012345678901234567890,'NaN'],'b':{'x':1.50,'c':'é\\n'},'b.c':'é\\n'"));
    row(reader, "{'b.x':1}");
    assertThat(reader.included()).isNull();
  }
}
