package dev.discern.formats.internal.table;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.discern.core.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.commons.csv.CSVFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Text files as databases and Spark write them. */
class DatabaseExportsTest {
  private static final List<String> PIECES =
      List.of(
          "word", "more words", ",", ", ", "\n", "\n\n", "\"", "\\", "\\\"", "1,2,3\n", ";", "{");

  @TempDir private Path folder;

  @Test
  void whatRfc4180AllowsIsReadAsItWasWritten() throws IOException {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      List<List<String>> written = new ArrayList<>();
      StringBuilder text = new StringBuilder("a,title,b,comment,label\r\n");
      for (int i = random.nextInt(30); i >= 0; i--) {
        // One cell in some files has more lines than are looked at to find the header.
        int pieces = random.nextInt(100) == 0 ? 1500 : 8;
        List<String> row =
            List.of(i + ".5", prose(random, 3), "7", prose(random, pieces), "c" + i % 2);
        CSVFormat.RFC4180.printRecord(text, row.toArray());
        written.add(row);
      }
      List<List<String>> read = new ArrayList<>();
      try (CellFile file =
          CellFile.open(Reading.source(text.toString()), Reading.settings(), true)) {
        while (file.next()) {
          read.add(List.of(file.row().cells()));
        }
      }
      assertThat(read).as("seed %d", seed).isEqualTo(written);
    }
  }

  private static String prose(Random random, int pieces) {
    return random
        .ints(random.nextInt(pieces), 0, PIECES.size())
        .mapToObj(PIECES::get)
        .collect(joining())
        .strip();
  }

  @Test
  void aCopyFromPostgresGivesTheRowsOfItsChangeEvents() {
    String[] settings = {
      "features=at,gift,attrs.items", "feature.at.type=time", "features.missing=learn"
    };
    String copy =
        """
        id,at,gift,attrs,label
        1,2024-01-02 03:04:05.678+00,t,"{""items"": 2}",x
        2,2024-01-02 08:34:05+05:30,f,{},y
        3,2024-01-02 03:04:05.678901+00,,,x
        """;
    String events =
        """
        {"op":"r","source":{},"after":{"at":"2024-01-02T03:04:05.678Z","gift":true,"attrs":"{\\"items\\": 2}","label":"x"}}
        {"op":"r","source":{},"after":{"at":"2024-01-02T03:04:05Z","gift":false,"attrs":"{}","label":"y"}}
        {"op":"c","source":{},"after":{"at":"2024-01-02T03:04:05.678901Z","gift":null,"attrs":null,"label":"x"}}
        """;
    Reading reading = Reading.of(copy, settings);

    assertThat(reading.rows()).hasSize(3).isEqualTo(Reading.of(events, settings).rows());
    assertThat(reading.rows().get(0)).endsWith("1.0, 2.0]x");
    assertThat(reading.note()).isEmpty();
  }

  @Test
  void jsonInACellIsReadOnlyWhereTheSettingsReachIntoIt() {
    String text =
        """
        {"x":1.5,"j":"{\\"n\\":2,\\"e\\":[3,4]}","label":"a"}
        {"x":2.5,"j":"{\\"n\\":5,\\"e\\":[6,7]}","j.n":8,"label":"b"}
        {"x":3.5,"j":"{\\"n\\":9,","label":"c"}
        """;
    assertThat(Reading.of(text, "features=j.n,j.e[2]").rows())
        .containsExactly("[2.0, 3.0, 4.0]a", "[8.0, 6.0, 7.0]b");
    assertThat(Reading.of(text.replace("\"j.n\":8,", "")).columns()).containsExactly("x");
  }

  private Reading parts(String... namesAndTexts) throws IOException {
    for (int i = 0; i < namesAndTexts.length; i += 2) {
      Path file = folder.resolve(namesAndTexts[i]);
      Files.createDirectories(file.getParent());
      Files.writeString(file, namesAndTexts[i + 1]);
    }
    return Reading.of(DataSource.of(folder.toString()), true);
  }

  @Test
  void aFolderOfPartsIsOneTable() throws IOException {
    Reading reading =
        parts(
            "_SUCCESS", "",
            ".part-0.csv.crc", "crc",
            "part-0.csv", "a,b,label\n1.5,2,x\n",
            "part-1.csv", "",
            "part-2.csv", "a,b,label\n",
            "part-3.csv", "b,a,label\n4,3.5,y\n6,oops,y\n");

    assertThat(reading.rows()).containsExactly("[1.5, 2.0]x", "[3.5, 4.0]y");
    assertThat(reading.note()).contains("Skipped 1 of 3 rows", "line 3 of part-3.csv: column 'a'");
  }

  @Test
  void theNamesOfPartitionsAreCells() throws IOException {
    Reading reading =
        parts(
            "label=x%3A1+/n=2/p.csv", "a\n1.5\n",
            "label=y/n=4/p.csv", "a\n3.5\n",
            "label=__HIVE_DEFAULT_PARTITION__/n=4/p.csv", "a\n5.5\n");

    assertThat(reading.rows()).containsExactly("[1.5, 2.0]x:1+", "[3.5, 4.0]y");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          q.csv             | p.csv has 'a', which q.csv lacks, and q.csv has 'b', which p.csv lacks
          old/q.csv         | the folder old, which is not named like a partition
          _delta_log/0.json | it is a Delta table
          """)
  void aFolderThatIsNotOneTableIsRefused(String name, String cause) {
    assertThatThrownBy(() -> parts("p.csv", "a,label\n1.5,x\n", name, "b,label\n2.5,y\n"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
