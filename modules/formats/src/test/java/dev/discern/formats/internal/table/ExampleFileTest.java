package dev.discern.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.discern.core.InputException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExampleFileTest {
  private static String rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count).mapToObj(row).collect(joining("\n", "", "\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          NA,2,x       | column 'a' is 'NA'
          ,2,x         | column 'a' is empty
          1f,2,x       | column 'a' is '1f', not a plain number
          "1,2",2,x    | column 'a' is '1,2', but the column's numbers are written like 5.1
          Inf,2,x      | column 'a' is 'Inf', not a finite number
          1,2,NA       | label 'label' is 'NA', which means missing
          1,2,         | label 'label' is missing or empty
          1,2          | the row has 2 cells, but the table has 3 columns
          "1,2,x       | a quoted cell does not end
          a,b,label    | the row repeats the header
          """)
  void aBadRowCostsOnlyItself(String row, String cause) {
    Reading reading = Reading.of("a,b,label\n" + row + "\n1.5,2,x\n3.5,4,y\n5.5,6,y\n");
    assertThat(reading.rows()).containsExactly("[1.5, 2.0]x", "[3.5, 4.0]y", "[5.5, 6.0]y");
    assertThat(reading.note()).contains("Skipped 1 of 4 rows", "line 2: " + cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "-", "Na"})
  void someWordsAreClassesThoughNoNumbers(String label) {
    assertThat(Reading.of("a,label\n1.5," + label + "\n").rows()).containsExactly("[1.5]" + label);
  }

  @Test
  void aCounterIsNoFeatureUnderAnyName() {
    Reading reading = Reading.of("n,a,label\n" + rows(20, i -> i + "," + i % 3 + ",x"));
    assertThat(reading.columns()).containsExactly("a");
    assertThat(reading.note()).contains("'n'");
  }

  @Test
  void aCoordinateNamedXIsAFeature() {
    assertThat(Reading.of("X,Y,label\n3,1,a\n9,2,b\n").columns()).containsExactly("X", "Y");
  }

  @Test
  void aFileWithoutHeaderKeepsItsFirstRow() {
    String text = rows(12, i -> (i + 1) + "," + i + ".5,x");
    Reading reading = Reading.of(text, "label.field=V3");
    assertThat(reading.rows()).hasSize(12).startsWith("[0.5]x");
    assertThat(reading.note()).contains("Line 1 holds data and not a header");
    assertThatThrownBy(() -> Reading.of(text)).hasMessageContaining("V1 to V3");
    assertThat(Reading.of(text, "label.field=x").note()).contains("Line 1 was read as the header");
  }

  @Test
  void aHeaderThatLacksItsLastNameDoesNotShiftTheColumns() {
    assertThatThrownBy(() -> Reading.of("a,label\n1.5,2,x\n2.5,3,y\n"))
        .hasMessageContaining("line 2: the row has 3 cells");
  }

  @Test
  void textColumnsPointToInitUnlessTheirLevelsAreDeclared() {
    String text = "a,on,size,label\n1.5,TRUE,S,x\n2.5,false,L,y\n3.5,true,XL,y\n";
    assertThat(Reading.of(text).note()).contains("'size'", "discern init");
    Reading reading = Reading.of(text, "feature.size.levels=S,L");
    assertThat(reading.rows()).containsExactly("[1.5, 1.0, 0.0]x", "[2.5, 0.0, 1.0]y");
    assertThat(reading.note()).contains("line 4", "'XL'");
  }

  @Test
  void onlyUnlabelledRowsAreMarginalised() {
    String text = "a,size,label\n1.5,NA,x\n,L,y\n2.5,S,y\noops,S,y\n";
    String[] settings = {
      "features=a,size", "feature.size.levels=S,L", "features.missing=marginalise"
    };
    assertThat(Reading.of(text.getBytes(UTF_8), false, settings).rows())
        .containsExactly("[1.5, NaN]", "[NaN, 1.0]", "[2.5, 0.0]");
    assertThat(Reading.of(text, settings).rows()).containsExactly("[2.5, 0.0]y");
  }

  @Test
  void aFieldThatComesLateIsStillRead() {
    String text = rows(1500, i -> "{\"a\":1}") + "{\"a\":1,\"b\":2}";
    assertThat(
            Reading.of(text.getBytes(UTF_8), false, "features=a,b", "features.missing=marginalise")
                .rows())
        .startsWith("[1.0, NaN]")
        .endsWith("[1.0, 2.0]");
  }

  @Test
  void jsonIsFlattenedAsRecordsAre() {
    Reading reading =
        Reading.of(
            """
            {"a.b": 1.5, "a": {"b": 9}, "e": [2, 3], "label": 1.50}
            {"a": {"b": 4.5}, "e": [5, 6, 7], "label": 2}
            {"a": {"b": 4.5}, "e": [5, 6
            """,
            "features=a.b,e[2]");
    assertThat(reading.rows()).containsExactly("[1.5, 2.0, 3.0]1.5");
    assertThat(reading.note()).contains("Skipped 2 of 3", "more than 2 elements");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ?,1,x       | column 'a' is '?'
          1,3,x       | column 'n' is '3', which its @attribute does not list
          1,1         | the row has no value for 'label'
          1,1,x,5     | the row has more values
          {3 1}       | '3' is not an attribute's index
          1,1,x,{2}   | the row has a weight other than 1
          """)
  void arffRowsAreChecked(String row, String cause) {
    String header = "@attribute a real\n@attribute n {1,2}\n@attribute label {x,y}\n@data\n";
    Reading reading = Reading.of(header + row + "\n1.5,2,y\n");
    assertThat(reading.rows()).containsExactly("[1.5]y");
    assertThat(reading.note()).contains("line 5: " + cause);
  }

  @Test
  void anArrayMayBeLongerThanAnyLineAndLosesOnlyItsBadItems() {
    String item = "{\"a\":1.5,\"label\":\"x\",\"note\":\"" + "n".repeat(9000) + "\"}";
    Reading reading = Reading.of("[{\"a\":oops},null" + ("," + item).repeat(1000) + "]");
    assertThat(reading.rows()).hasSize(1000).containsOnly("[1.5]x");
    assertThat(reading.note()).contains("Skipped 2 of 1002", "item 1: ", "'oops'");
  }

  @Test
  void namesInBracketsAreNoArray() {
    assertThat(Reading.of("[a],label\n1.5,x\n").rows()).containsExactly("[1.5]x");
  }

  @Test
  void classesThatLookAlikeAreMentioned() {
    assertThat(Reading.of("a,label\n1.5,tea\n2.5,Tea\n").note()).contains("'Tea' on line 3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                              | it is empty
          a,label                         | no usable rows
          a,class/1,x                     | no column 'label'
          a,Label,LABEL/1,x,y             | two columns named 'label' (columns 2 and 3)
          a,a,label/1,2,x                 | 'a' twice
          {/"a":1/}                       | one whole object on each line
          [{"a":1,"label":"x"},           | the JSON array is cut off after item 1
          [{"a":1,"label":"x"},{"a":"1}]  | item 2 of the JSON array never ends
          [{"a":1,"label":"x"}] oops      | other text after the JSON array
          [[1,2],[3,4]]                   | item 1: the item is not one whole JSON object
          []                              | no usable rows
          @relation r/@attribute a blob   | line 2: attribute 'a' has the type 'blob'
          """)
  void refusesWithTheCause(String lines, String cause) {
    assertThatThrownBy(() -> Reading.of(lines.replace('/', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void recordsCarryIncludedColumnsAndOnlyRealIds() {
    String text = "ID,a,Shop,label\nk7,1.5,\"A \"\"1\"\"\",x\n,2.5,,y\n";
    try (ExampleFile file =
        ExampleFile.open(Reading.source(text), Reading.settings("output.include=shop,a"), true)) {
      file.next();
      assertThat(file.included()).containsExactly(entry("shop", "A \"1\""), entry("a", "1.5"));
      assertThat(new String(file.json(List.of("label")), UTF_8))
          .isEqualTo("{\"a\":1.5,\"shop\":\"A \\\"1\\\"\",\"id\":\"k7\",\"label\":\"x\"}");
      file.next();
      assertThat(file.id()).isEqualTo("row 2");
      assertThat(file.skippedNote()).contains("Rows without an id: 1", "line 3");
      assertThat(new String(file.json(List.of()), UTF_8)).isEqualTo("{\"a\":2.5}");
    }
  }

  @Test
  void wholeNumbersMayHaveASpaceAfterTheirCommas() {
    assertThat(Reading.of("id, a, b, label\n1, 1, 7, x\n2, 3, 2, y\n").rows())
        .containsExactly("[1.0, 7.0]x", "[3.0, 2.0]y");
  }

  @Test
  void aJoinedFileBringsItsOwnOrderOfColumns() {
    assertThat(
            Reading.of("a,b,label\n1.5,2,x\n2.5,3,y\nLabel,B,A\ny,4,3.5\na,b,label\n4.5,5,x\n")
                .rows())
        .containsExactly("[1.5, 2.0]x", "[2.5, 3.0]y", "[3.5, 4.0]y", "[4.5, 5.0]x");
  }

  @Test
  void twoStrayQuotesDoNotSwallowTheRowsBetweenThem() {
    Reading reading = Reading.of("a,label,note\n1.5,\"x,big\n2.5,x,ok\n3.5,y,12\"\n4.5,y,ok\n");

    assertThat(reading.rows()).containsExactly("[2.5]x", "[3.5]y", "[4.5]y");
    assertThat(reading.note()).contains("Skipped 1 of 4 rows", "line 2");
  }

  @Test
  void quotesThatMakeAValidRowAreBelievedButMentioned() {
    Reading reading = Reading.of("a,label,note\n1.5,x,\"big\n2.5,x,ok\n3.5,y,12\"\n4.5,y,ok\n");

    assertThat(reading.rows()).containsExactly("[1.5]x", "[4.5]y");
    assertThat(reading.note()).contains("from line 2 to line 4", "stray quotes");
  }

  @Test
  void anIgnoredLabelIsNoLabel() {
    String text = "a,label\n1.5,x\n2.5,open\n3.5,0.0\n";
    Reading reading = Reading.of(text, "label.ignore=open,0", "label.aliases=open:x");

    assertThat(reading.rows()).containsExactly("[1.5]x");
    assertThat(reading.note()).contains("Skipped 2 of 3", "'open', which label.ignore lists");
    assertThat(Reading.of(text.getBytes(UTF_8), false, "label.ignore=open").rows()).hasSize(3);
  }

  @Test
  void aPointThatMayMarkThousandsIsMentioned() {
    assertThat(Reading.of("price;label\n950;x\n1.200;y\n12.500;y\n").note())
        .contains("Column 'price' is '1.200' on line 3, which was read as 1.2");
    assertThat(Reading.of("price;label\n9;x\n1.200;y\n12.500;y\n").note()).isEmpty();
  }

  @Test
  void filteredCountersAndNumericIdsAreNoFeatures() {
    String text =
        "Sample,a,PassengerId,label\n"
            + rows(20, i -> (1 + i * 3 / 2) + "," + i % 3 + "," + i * 7 % 20 + ",x");

    assertThat(Reading.of(text).columns()).containsExactly("a");
    assertThat(Reading.of("X,a,Y\n17,1.5,p\n3,2.5,q\n", "label.field=Y").columns())
        .containsExactly("a");
  }

  @Test
  void undeclaredLevelsThatAreMarginalisedAreCounted() {
    byte[] text = "a,size\n1.5,l\n2.5,NA\n3.5,m\n".getBytes(UTF_8);

    assertThat(
            Reading.of(
                    text,
                    false,
                    "features=a,size",
                    "feature.size.levels=L,M",
                    "features.missing=marginalise")
                .note())
        .contains("Undeclared levels counted as missing: 2", "line 2", "'l'");
  }
}
