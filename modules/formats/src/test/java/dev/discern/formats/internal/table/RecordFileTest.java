package dev.discern.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecordFileTest {
  private static List<String> records(String text, List<String> labelFields, String... settings) {
    List<String> records = new ArrayList<>();
    try (RecordFile file =
        RecordFile.open(Reading.source(text), Reading.settings(settings), labelFields)) {
      while (file.next()) {
        records.add(file.key() + " " + new String(file.value(), UTF_8).replace('"', '\''));
      }
    }
    return records;
  }

  @Test
  void idsAndLabelsAloneAreTheTruthAboutObservations() {
    assertThat(records("id,label\n42,x\n,y\nk7,1.0\n", List.of("label"), "features=a,b"))
        .containsExactly("42 {'id':'42','label':'x'}", "k7 {'id':'k7','label':'1'}");
  }

  @Test
  void theLabelGoesUnderThePipelinesFields() {
    assertThat(records("a,kind\n1.5,x\n", List.of("label", "kind"), "label.field=kind"))
        .containsExactly("1 {'a':1.5,'label':'x','kind':'x'}");
  }

  @Test
  void observationsLeaveTheLabelBehind() {
    assertThat(records("a,label\n1.5,3\n", List.of())).containsExactly("1 {'a':1.5}");
  }

  @Test
  void aFeatureIsNeverOverwrittenByTheLabel() {
    String text = "label,kind\n1.5,x\n";
    assertThat(records(text, List.of("label", "kind"), "label.field=kind"))
        .containsExactly("1 {'label':1.5,'kind':'x'}");
    assertThatThrownBy(() -> records(text, List.of("label"), "label.field=kind"))
        .hasMessageContaining("name of the pipeline's label field");
  }

  @Test
  void aTableOfLabelsNeedsNoClassColumn() {
    String[] settings = {"features=amount,b", "label.constant=fraud", "label.id-field=order_id"};
    assertThat(records("id,order_id,amount,label\n1,907,5.5,won\n", List.of("label"), settings))
        .containsExactly("907 {'order_id':'907','label':'fraud'}");
    assertThat(records("id\n907\n", List.of("label"), "label.constant=fraud"))
        .containsExactly("907 {'id':'907','label':'fraud'}");
    assertThatThrownBy(() -> records("order,reason\n907,lost\n", List.of("label"), settings))
        .hasMessageContaining("no column 'order_id'");
  }

  @Test
  void examplesHaveTheIdAndTheClassThatTheLabelsTopicWillGiveThem() {
    String[] settings = {"features=a", "label.constant=fraud", "label.id-field=order_id"};
    String text = "id,a,label\n7,1.5,fraud\n8,2.5,ok\n";
    assertThat(records(text, List.of("label"), settings))
        .containsExactly("7 {'a':1.5,'order_id':'7','label':'fraud'}");
    assertThat(records(text, List.of(), settings))
        .containsExactly("7 {'a':1.5,'id':'7'}", "8 {'a':2.5,'id':'8'}");
  }

  @Test
  void oneTopicGetsTheOpenRowsToo() {
    String text = "id,a,label\n7,1.5,x\n8,2.5,\n9,3.5,open\n";
    assertThat(records(text, List.of("label"), "label.ignore=open")).hasSize(1);
    assertThat(
            records(
                text,
                List.of("label"),
                "label.ignore=open",
                "topic.labels=t",
                "topic.observations=t"))
        .containsExactly(
            "7 {'a':1.5,'id':'7','label':'x'}", "8 {'a':2.5,'id':'8'}", "9 {'a':3.5,'id':'9'}");
  }

  @Test
  void aFileOfTruthsMayHaveOtherColumns() {
    assertThat(records("id,label,checked_by\n7,x,ann\n", List.of("label"), "features=a,b"))
        .containsExactly("7 {'id':'7','label':'x'}");
  }
}
