package dev.discern.formats.internal.records;

import static dev.discern.formats.internal.records.Records.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.formats.internal.json.TimeFields;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FastParserTest {
  private static final List<String> ODD_VALUES =
      List.of(
          "null",
          "true",
          "'true'",
          "''",
          "' 1'",
          "'é'",
          "'€'",
          "'😀'",
          "'a\\n'",
          "NaN",
          "-0",
          "-0.0",
          "1e999",
          "1.0",
          "[]",
          "[1, 2]",
          "[1,null]",
          "[1,2,3]",
          "{}",
          "{'b':1,'n':2}",
          "[{'x':1},[{'b':2}]]",
          "'12'");
  private static final List<String> KEYS =
      List.of(
          "x", "y", "a", "a.b", "a.n", "b", "v", "c", "id", "label", "note", "größe", "\\u0078",
          "");
  private static final byte[] NOISE = "{}[]\",:.-+eE019 \n\t\\tfn\0".getBytes(UTF_8);

  private final Random random = new Random(8);

  @ParameterizedTest
  @ValueSource(strings = {"reject", "marginalise"})
  void bothParsersAgreeOnGoodOddAndDamagedRecords(String missing) {
    BothParsers both = new BothParsers(BothParsers.SETTINGS.with(FeatureSettings.MISSING, missing));
    for (int i = 0; i < 10_000; i++) {
      byte[] record = record(random.nextInt(4));
      both.check(record);
      both.check(damage(record));
    }
  }

  @Test
  void bothParsersAgreeOnFlatRecordsOfOneLayout() {
    BothParsers both = new BothParsers(Records.settings("features=x,y,a long name,z"));
    for (int i = 0; i < 20_000; i++) {
      byte[] record =
          json(
              "{'x':%s,'y':%s, 'a long name': %s,'%s':%s,'z':%s,'label':'at the end of the record'}"
                  .formatted(
                      number(),
                      i % 9 == 0 ? pick(ODD_VALUES) : number(),
                      number(),
                      pick(List.of("y", "other")),
                      number(),
                      number()));
      both.check(record);
      both.check(damage(record));
      both.check(damage(record));
    }
  }

  @Test
  void ordinaryRecordsNeedNoFallback() {
    Slots slots =
        new Slots(
            FeatureSettings.features(BothParsers.SETTINGS), "label", "id", "", "", TimeFields.NONE);
    FastParser parser = new FastParser(slots, new Includes(List.of("note")));
    for (int i = 0; i < 1_000; i++) {
      slots.clear();
      assertThat(parser.parse(record(0))).isTrue();
    }
  }

  @Test
  void numbersAreTheNearestDoubles() {
    ByteScanner scanner = new ByteScanner();
    for (int i = 0; i < 100_000; i++) {
      String number = number();
      scanner.start(json(number + " ".repeat(i % 2 * 20)));
      assertThat(scanner.number()).as(number).isEqualTo(Double.parseDouble(number));
    }
  }

  private byte[] record(int oddities) {
    List<String> members =
        new ArrayList<>(
            List.of(
                "'x':" + number(),
                "'y' : '" + number() + "'",
                "'a':{'b':" + number() + "}",
                "'v':[" + number() + ", " + number() + "]",
                "'c':" + pick(List.of("1", "'é'", "true")),
                "'id':" + random.nextInt(),
                "'label':'k'",
                "'note':'n'",
                "'other':[{'x':null}]"));
    for (int i = 0; i < oddities; i++) {
      members.add(random.nextInt(members.size()), "'" + pick(KEYS) + "':" + pick(ODD_VALUES));
      if (random.nextBoolean()) {
        members.remove(random.nextInt(members.size()));
      }
    }
    if (random.nextInt(4) == 0) {
      Collections.shuffle(members, random);
    }
    return json("{" + String.join(pick(List.of(",", ", ", "\r\n\t,")), members) + "}");
  }

  private String number() {
    return switch (random.nextInt(7)) {
      case 4, 5 ->
          BigDecimal.valueOf(random.nextInt() >> random.nextInt(32), random.nextInt(9))
              .toPlainString();
      case 0 -> Double.toString(random.nextGaussian() * Math.pow(10, random.nextInt(50) - 25));
      case 1 -> Long.toString(random.nextLong() >> random.nextInt(64));
      case 2 ->
          BigDecimal.valueOf((1L << 53) + random.nextInt(9) - 4, random.nextInt(20))
              .toPlainString();
      case 3 -> random.nextInt(1000) + pick(List.of("e", "E+", "e-")) + random.nextInt(30);
      default ->
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(25))
              .toPlainString();
    };
  }

  private byte[] damage(byte[] record) {
    int at = random.nextInt(record.length);
    int resume = random.nextInt(20) == 0 ? record.length : at + random.nextInt(2);
    ByteArrayOutputStream damaged = new ByteArrayOutputStream();
    damaged.write(record, 0, at);
    for (int i = random.nextInt(3); i > 0; i--) {
      damaged.write(
          random.nextInt(4) == 0 ? random.nextInt(256) : NOISE[random.nextInt(NOISE.length)]);
    }
    damaged.write(record, resume, record.length - resume);
    return damaged.toByteArray();
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
