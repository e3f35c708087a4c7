package dev.discern.streams.internal.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.quality.Outcome;
import dev.discern.core.internal.quality.Segment;
import dev.discern.streams.internal.Fixtures;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.records.LabelInput;
import dev.discern.streams.internal.records.SourceRecord;
import dev.discern.streams.internal.training.StoredPrediction;
import dev.discern.testing.Golden;
import dev.discern.testing.MessyRows;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Test;

class StoredFeedbackTest {
  private static final byte[] A = {'a'};
  private static final byte[] B = {'b'};

  @Test
  void readsEveryVersionOfEveryMessageAndOfAWaitingObservation() {
    JoinCodec codec = Fixtures.joinCodec();
    Fixtures.messages()
        .forEach(
            (name, message) -> {
              byte[] today = codec.encode(message);
              assertThat(today).isEqualTo(Golden.bytes(name.replace("v1", "v2"), today));
              assertThat(rewritten(codec, Golden.bytes(name, today))).isEqualTo(today);
            });
    Features messy = MessyRows.features("x", "e[2]", "size:S|M|L", "shop:category", "at:time");
    byte[] announcement =
        Golden.bytes("note-v2-announcement.bin", codec.encode(new JoinMessage.Announcement(messy)));
    assertThat(codec.decode(announcement)).isEqualTo(new JoinMessage.Announcement(messy));
    var journal = Fixtures.store(Serdes.String());
    new StoredFeatureSets(journal).add(messy);
    assertThat(
            new StoredFeatureSets(Fixtures.golden("features-v1.store", journal, Serdes.String()))
                .find(FeatureSets.checksum(messy)))
        .isEqualTo(messy);
    JoinCodec knowing = new JoinCodec(FeatureSets.only(messy));
    JoinMessage example =
        new JoinMessage.Example(
            "x",
            MessyRows.row(messy, Map.of("shop", "s", "size", "L", "at", 5)),
            BitSet.valueOf(new byte[] {3}),
            4000,
            IdKind.ROW_ID);
    assertThat(knowing.decode(Golden.bytes("note-v2-messy-example.bin", knowing.encode(example))))
        .isEqualTo(example);
    assertThat(Fixtures.observation().prediction().against("x", false, LabelAliases.NONE))
        .as("the hashes of names")
        .isEqualTo(new Outcome("x", "y", 0.75, 0.25, 0.625, false));
    assertThat(
            SourceRecord.decode(Golden.bytes("waiting-v1.bin", Fixtures.sourceRecord().encode())))
        .usingRecursiveComparison()
        .isEqualTo(Fixtures.sourceRecord());
  }

  @Test
  void readsALabelThatWasStoredApartFromItsObservation() {
    JoinCodec codec = Fixtures.joinCodec();
    StoredObservation labelled = Fixtures.observation();
    byte[] label = Golden.bytes("stored-label-v2.bin", codec.encodeLabel(labelled));
    assertThat(labelled.label()).isNotNull();
    assertThat(codec.withLabel(labelled.withLabel(null), label)).isEqualTo(labelled);
  }

  @Test
  void aLabelWhoseKeyIsAUuidNamesItOnceAndComesBackWhole() {
    JoinCodec codec = Fixtures.joinCodec();
    byte[] id = "f0e1d2c3-b4a5-9687-7869-5a4b3c2d1e0f".getBytes(UTF_8);
    SourceRecord source = Fixtures.sourceRecord();
    JoinMessage label =
        new JoinMessage.Timed(
            new Arrival(5000, 4000, false),
            new JoinMessage.Label(
                "x", new SourceRecord(source.position(), source.record().withKey(id))));
    byte[] today =
        codec.encode(
            new JoinMessage.Batch(List.of(new JoinMessage.Keyed(id, codec.encode(id, label)))));
    assertThat(today).isEqualTo(Golden.bytes("note-v2-uuid-batch.bin", today));
    assertThat(today.length).isLessThan(codec.encode(label).length);
    JoinMessage.Keyed read = ((JoinMessage.Batch) codec.decode(today)).messages().get(0);
    assertThat(codec.decode(read.id(), read.message())).usingRecursiveComparison().isEqualTo(label);
  }

  @Test
  void aSegmentTravelsWithAPredictionAndWithAnExample() {
    Segment segment = new Segment("shop", "s");
    ByteWriter out = new ByteWriter(2);
    Fixtures.prediction(segment).write(out);
    byte[] stored = Golden.bytes("stored-prediction-v2.bin", out.toBytes());
    assertThat(StoredPrediction.read(new ByteReader(stored, "prediction", 2)))
        .isEqualTo(Fixtures.prediction(segment));
    JoinCodec codec = Fixtures.joinCodec();
    JoinMessage example =
        new JoinMessage.Example(
            "x", Fixtures.numbers(1, 2), new BitSet(), 4000, IdKind.ROW_ID, segment);
    assertThat(codec.decode(codec.encode(example))).isEqualTo(example);
  }

  @Test
  void readsTheMessagesAndStoresThatCarryTime() {
    JoinCodec codec = Fixtures.joinCodec();
    Arrival arrival = new Arrival(5000, 4000, true);
    JoinMessage.Example example =
        new JoinMessage.Example(
            "x", Fixtures.numbers(1, Double.NaN), BitSet.valueOf(new byte[] {2}), 7, IdKind.ROW_ID);
    Map.of(
            "note-v2-progress.bin",
            new JoinMessage.Progress(Input.LABELS, 1, 2, 3, 4, 5),
            "note-v2-unlabelled.bin",
            new JoinMessage.Timed(arrival, new JoinMessage.Unlabelled(true)),
            "note-v2-unusable.bin",
            new JoinMessage.Timed(
                arrival,
                new JoinMessage.UnusableExample(
                    "x", Fixtures.sourceRecord(), "not-numeric", "why")),
            "note-v2-snapshot.bin",
            new JoinMessage.Example("x", example.row(), new BitSet(), 7, IdKind.SNAPSHOT_ROW_ID),
            "note-v2-partial.bin",
            new JoinMessage.Timed(
                arrival,
                new JoinMessage.PartialExample(example, Fixtures.sourceRecord(), "why", true)))
        .forEach(
            (name, message) -> {
              byte[] today = codec.encode(message);
              assertThat(codec.encode(codec.decode(Golden.bytes(name, today)))).isEqualTo(today);
            });

    ObservationKey key = new ObservationKey(A, 4000, 30);
    ObservationKey other = new ObservationKey(B, 3990, 7);
    var deferred = Fixtures.store(Serdes.ByteArray());
    DeferredLabels.Reported reported = new DeferredLabels.Reported("x", arrival);
    DeferredLabels today = new DeferredLabels(deferred, 60_000, () -> {});
    today.add(key);
    today.add(other);
    today.report(key, reported);
    today.save();
    assertThat(
            new DeferredLabels(
                    Fixtures.golden("deferred-v1.store", deferred, Serdes.ByteArray()), 0, () -> {})
                .takeBefore(4001, 9))
        .usingRecursiveComparison()
        .isEqualTo(
            List.of(new DeferredLabels.Due(other, null), new DeferredLabels.Due(key, reported)));

    var journal = Fixtures.store(Serdes.String());
    Watermark labels = new Watermark(Input.LABELS, journal, 0);
    labels.add(new JoinMessage.Progress(Input.LABELS, 1, 2, 3, 4, 5), 0);
    journal.put("memos/bucket", Golden.bytes("memos-bucket-v1.bin", new byte[0]));
    new ObservationStoreV1(null, journal, codec).clearIf(latest -> false, 6000);
    LabelInput.ById delete = new LabelInput.ById("900", null, LabelInput.Form.DELETE);
    new SurrogateKeys(journal, "order").saw("7", delete);
    var stored = Fixtures.golden("join-journal-v1.store", journal, Serdes.String());
    List<Arrival> asked = new ArrayList<>();
    new ObservationStoreV1(null, stored, codec).clearIf(latest -> !asked.add(latest), 7000);
    assertThat(asked).as("the time of the upgrade").containsExactly(Arrival.at(6000));
    Watermark restored = new Watermark(Input.LABELS, stored, 0);
    restored.add(new JoinMessage.Progress(Input.LABELS, 0, 1, 3, 4, 5), 0);
    assertThat(restored.timeMs()).as("the second partition has yet to report").isZero();
    assertThat(
            new SurrogateKeys(stored, "order")
                .isToBeSkipped(new LabelInput.ById("7", null, LabelInput.Form.TOMBSTONE)))
        .isTrue();
  }

  @Test
  void theFirstRowSaysFromWhenRowsCanBeForgotten() {
    var journal = Fixtures.store(Serdes.String());
    ForgottenRows today = new ForgottenRows(journal, 100);
    assertThat(today.mayExistFor(Arrival.at(9000))).isFalse();
    today.stored(Arrival.at(5000));
    today.stored(Arrival.at(5050));
    ForgottenRows stored =
        new ForgottenRows(Fixtures.golden("first-row-v1.store", journal, Serdes.String()), 100);
    assertThat(stored.mayExistFor(Arrival.at(5100))).isFalse();
    assertThat(stored.mayExistFor(Arrival.at(5101))).isTrue();
  }

  @Test
  void theLastEarlyLabelCountsAndOnlyUnmatchedOnesExpire() {
    var queue = Fixtures.store(Serdes.Long());
    var index = Fixtures.store(Serdes.ByteArray());
    EarlyLabels today = new EarlyLabels(queue, index, Fixtures.joinCodec());
    List<byte[]> ids = List.of(A, B, A, B);
    IntStream.range(0, 4)
        .forEach(
            i ->
                today.add(
                    ids.get(i),
                    new JoinMessage.Timed(
                        Arrival.at(10 + i),
                        new JoinMessage.Label("l" + i, Fixtures.sourceRecord()))));

    EarlyLabels stored =
        new EarlyLabels(
            Fixtures.golden("early-labels-v1.store", queue, Serdes.Long()),
            Fixtures.golden("early-index-v1.store", index, Serdes.ByteArray()),
            Fixtures.joinCodec());
    assertThat(name(stored.last(A).labelling())).isEqualTo("l2");
    assertThat(stored.last(A).arrival()).isEqualTo(Arrival.at(12));
    stored.remove(A);
    assertThat(stored.last(A)).isNull();
    List<String> expired = new ArrayList<>();
    stored.expire(13, 100, label -> expired.add(name(label)));
    assertThat(expired).containsExactly("l1");
    stored.expire(14, 100, label -> expired.add(name(label)));
    assertThat(expired).containsExactly("l1", "l3");
    assertThat(stored.last(B)).isNull();
  }

  /** A message as today's codec would write it, with the observations in it decoded too. */
  private static byte[] rewritten(JoinCodec codec, byte[] bytes) {
    JoinMessage message = codec.decode(bytes);
    if (message instanceof JoinMessage.Batch batch) {
      return codec.encode(
          new JoinMessage.Batch(
              batch.messages().stream()
                  .map(one -> new JoinMessage.Keyed(one.id(), rewritten(codec, one.message())))
                  .toList()));
    }
    return message instanceof JoinMessage.Observed
        ? codec.encode(codec.decodeObservation(bytes))
        : codec.encode(message);
  }

  @Test
  void aStoredPredictionIsJudgedByTodaysNamesOfItsClasses() {
    Outcome outcome =
        Fixtures.observation()
            .prediction()
            .against("z", false, LabelAliases.of(Map.of("x", "z", "y", "z")));
    assertThat(outcome).isEqualTo(new Outcome("z", "z", 1, 1, 0.625, false));
  }

  private static String name(JoinMessage.Labelling feedback) {
    return ((JoinMessage.Label) feedback).label();
  }
}
