package dev.discern.formats.internal.survey;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.discern.formats.internal.table.CellFile;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SurveyTest {
  private static Surveyed orders(String... given) {
    return Surveyed.lines(
        "order_id,amount,size,shop,comment,label\n",
        (i, r) ->
            "%d,%s,%s,%d,note %d,c%d"
                .formatted(
                    7 * i,
                    Math.exp(3 + 2 * r.nextGaussian()),
                    i % 2 == 0 ? "S" : "L",
                    r.nextInt(9),
                    i,
                    r.nextInt(2)),
        given);
  }

  @Test
  void findsTheIdAndTellsEachKindOfFindingInOneLine() {
    Surveyed found = orders();
    assertThat(found.settings())
        .containsOnly(
            entry("features", "amount,size,shop"),
            entry("features.missing", "learn"),
            entry("feature.amount.transform", "log1p"),
            entry("feature.size.type", "category"),
            entry("feature.shop.type", "category"),
            entry("id.field", "order_id"),
            entry("id.unique", "true"));
    assertThat(
            Surveyed.lines(
                    "a,b,c,label\n",
                    (i, r) -> "p%d,q%d,r%d,%d".formatted(i % 2, i % 3, i % 5, r.nextInt(2)))
                .note())
        .isEqualTo(Finding.TEXT.about("'a', 'b', 'c'"));
  }

  @Test
  void givenSettingsWin() {
    String[] given = {
      "features.missing=reject",
      "feature.amount.transform=none",
      "feature.size.levels=S,L",
      "feature.shop.type=number",
      "feature.comment.type=category"
    };
    List<String> expected = new ArrayList<>(List.of(given));
    expected.addAll(
        List.of("features=amount,size,shop,comment", "id.field=order_id", "id.unique=true"));
    assertThat(orders(given).choices()).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void givenFeaturesAreKeptAndGetTheirTypes() {
    assertThat(orders("features=size,comment", "id.field=shop").choices())
        .containsOnly(
            "features=size,comment",
            "feature.size.type=category",
            "feature.comment.type=category",
            "id.field=shop");
    assertThatThrownBy(() -> orders("features=sise")).hasMessageContaining("no column 'sise'");
  }

  @Test
  void anIdThatComesAgainAfterTheFirstRowsIsACategory() {
    assertThat(Surveyed.column("user_id", (i, r) -> i % 1100).choices())
        .containsOnly("features=x,user_id", "feature.user_id.type=category");
  }

  @Test
  void aFileLargerThanTheSampleLosesNoRowToALateWord() {
    StringBuilder text = new StringBuilder("x,label\n");
    Random random = new Random(1);
    IntStream.range(0, 60_000).forEach(i -> text.append(random.nextInt(50)).append(",a\n"));
    Surveyed found = Surveyed.of(text + "oops,b\n-999,b\n");
    assertThat(found.choices()).containsOnly("features=x", "feature.x.missing=oops,-999");
    assertThat(found.usableRows()).isEqualTo(60_002);
  }

  @Test
  void cellsThatWillCostTheirRowsAreNamed() {
    Surveyed found = Surveyed.column("y", (i, r) -> i % 60 == 5 ? "bad" + i : r.nextDouble());
    assertThat(found.usableRows()).isEqualTo(Surveyed.ROWS - 5);
    assertThat(found.note()).contains("rows will be skipped", "'bad1205'");
  }

  @Test
  void nominalAttributesAreOpenCategories() {
    assertThat(
            Surveyed.of("@attribute n {3,2,1}\n@attribute label {x,y}\n@data\n1,x\n3,y\n")
                .choices())
        .containsOnly("features=n", "feature.n.type=category");
  }

  @Test
  void onlyAnOmittedCountOrFlagIsZero() {
    Surveyed found =
        Surveyed.json(
            (i, r) ->
                r.nextBoolean()
                    ? ",'nulled':null"
                    : ",'tries':%d,'vip':true,'stars':%d,'heat':%s,'nulled':%d,'kids':%d"
                        .formatted(
                            1 + r.nextInt(3),
                            1 + r.nextInt(5),
                            r.nextDouble(),
                            1 + r.nextInt(3),
                            r.nextInt(3)));
    assertThat(found.choices().stream().filter(line -> !line.startsWith("features=")))
        .containsOnly("feature.tries.default=0", "feature.vip.default=0");
    assertThat(found.usableRows()).isEqualTo(Surveyed.ROWS);
  }

  @Test
  void vectorsAndLateFieldsAreFeaturesButOtherListsAreNot() {
    Surveyed found =
        Surveyed.json(
            (i, r) ->
                ",'e':[0,%s],'tags':['t%d'],'ragged':[1%s],'items':[{'n':%d}]%s"
                    .formatted(
                        r.nextDouble(),
                        i % 2,
                        ",2".repeat(i % 4),
                        i % 5,
                        i < 1200 ? "" : ",'geo':{'land':'l" + i % 4 + "'}"));
    assertThat(found.choices())
        .containsOnly("features=x,e[2],geo.land", "feature.geo.land.type=category");
    assertThat(found.note()).contains("lists of text", "'tags[0]'", "'ragged[0]'", "'items[0].n'");
    assertThat(found.usableRows()).isEqualTo(Surveyed.ROWS);
  }

  @Test
  void labelsThatLookAlikeGetTheLineThatMergesThem() throws IOException {
    String text = "x,label\n1,a:b\n5,a:b\n2,A:B\n7,ok\n3,ok\n4,ｏｋ\n1,True\n2,true\n";
    String note = Surveyed.of(text).note();
    Properties line = new Properties();
    line.load(new StringReader(note.substring(note.indexOf("label.aliases="))));
    String aliases = line.getProperty("label.aliases");
    assertThat(aliases).isEqualTo("A\\:B:a\\:b,ｏｋ:ok");
    assertThat(Surveyed.of(text, "label.aliases=" + aliases).note()).isEmpty();
  }

  @Test
  void yesAndNoInTwoSpellingsGetThatLineToo() {
    String text = "x,label\n1,true\n5,false\n2,1\n7,0\n";
    assertThat(Surveyed.of(text).note()).endsWith("label.aliases=0:false,1:true");
    assertThat(Surveyed.of(text, "label.aliases=0:false,1:true").note()).isEmpty();
    assertThat(Surveyed.of(text + "3,2\n").note()).isEmpty();
  }

  @Test
  void anIdIsUniqueOnlyIfNoRowRepeatsIt() {
    String text =
        IntStream.range(0, 50_000)
            .mapToObj(i -> "k" + i + "," + i % 7 + ",a\n")
            .collect(joining("", "id,x,label\n", ""));
    assertThat(Surveyed.of(text).settings()).containsEntry("id.unique", "true");
    assertThat(Surveyed.of(text + "k17,1,\n").settings()).doesNotContainKey("id.unique");
    assertThat(Surveyed.of("x,label\n1,a\n5,b\n").settings()).doesNotContainKey("id.unique");
  }

  @Test
  void idsBeyondThoseRememberedAreComparedWithThem() {
    String text = "id,order_id\nk1,1\nk2,2\nk3,3\nk4,4\nk5,1\n";
    try (CellFile file = CellFile.open(Surveyed.source(text), Surveyed.given(), false)) {
      IdRepeats repeats = new IdRepeats(file, 4);
      while (file.next()) {
        repeats.add(file.row());
      }
      assertThat(repeats.isUnique(0)).isTrue();
      assertThat(repeats.isUnique(1)).isFalse();
      assertThat(repeats.extent()).isEqualTo("no value of its first 2 rows comes again");
    }
  }

  @Test
  void theFieldsOfJsonInACellAreTheFeatures() {
    Surveyed.Cells attrs =
        (i, r) ->
            i % 9 == 0
                ? ""
                : "\"{'items': %d, 'via': {'app': 'a%d'}}\""
                    .formatted(1 + r.nextInt(4), r.nextInt(3))
                    .replace("'", "\"\"");
    assertThat(Surveyed.column("attrs", attrs).choices())
        .containsOnly(
            "features=x,attrs.items,attrs.via.app", "feature.attrs.via.app.type=category");
    assertThat(Surveyed.column("attrs", attrs, "features=attrs").choices())
        .containsOnly("features=attrs", "feature.attrs.type=category");
    assertThat(Surveyed.column("tags", (i, r) -> "\"{a,b" + i % 4 + "}\"").choices())
        .containsOnly("features=x,tags", "feature.tags.type=category");
  }

  @Test
  void aFileWithoutAFeatureIsRefusedWithTheReasons() {
    assertThatThrownBy(() -> Surveyed.of("k,label\n" + "1,a\n1,b\n".repeat(5)))
        .hasMessageContainingAll("no column to use", "never change: 'k'");
  }
}
