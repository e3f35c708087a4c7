package dev.discern.streams.internal.feedback;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.binary.DeltaBytes;
import dev.discern.core.internal.binary.ShortIds;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowCodec;
import dev.discern.core.internal.quality.Segment;
import dev.discern.streams.internal.records.Arrival;
import dev.discern.streams.internal.records.FeatureSets;
import dev.discern.streams.internal.records.IdKind;
import dev.discern.streams.internal.records.SourceRecord;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a {@link JoinMessage}: a version byte, a tag byte and a body. The observation store
 * holds the bytes of an {@code Observed} message as they are. A codec is for one thread.
 *
 * <pre>
 * 1 Observed, 2 Scored  int features checksum | as in {@link ObservationCodec}
 * 3 Label, Retraction   short text label, absent for a retraction | short {@link SourceRecord}
 * 4 Example             text label | int features checksum | row | long event time
 *                       boolean the id names a row | boolean it updates that row | bytes omitted
 *                       to the end, any {@link Segment}
 * 5 Batch               to the end, each: {@link ShortIds id} | {@link DeltaBytes message}, by the one before
 * 6 Announcement        features
 * 7 Timed               {@link Arrival} | the tag and body of 3, 4, 8, 10 or 11
 * 8 PartialExample      short {@link SourceRecord} | text message | boolean waits | the body of 4
 * 9 Progress            byte input | int partition | int partitions | long record time
 *                       long read as of | long sent at
 * 10 Unlabelled         boolean deleted
 * 11 UnusableExample    text label | short {@link SourceRecord} | text reason | text message
 * </pre>
 *
 * A snapshot's row has only the second boolean of 4 set, which the releases read as an update. Only
 * settings that the second release refuses lead to 10 and 11, so it never meets them. Rows and
 * features are as in {@link RowCodec}. {@link JoinCodecV1} reads version 1.
 */
public final class JoinCodec {
  private static final int VERSION = 2;
  private static final String WHAT = "join message";

  static final int OBSERVED_TAG = 1;
  static final int SCORED_TAG = 2;
  static final int FEEDBACK_TAG = 3;
  static final int EXAMPLE_TAG = 4;
  static final int BATCH_TAG = 5;
  private static final int ANNOUNCEMENT_TAG = 6;
  private static final int TIMED_TAG = 7;
  private static final int PARTIAL_EXAMPLE_TAG = 8;
  private static final int PROGRESS_TAG = 9;
  private static final int UNLABELLED_TAG = 10;
  private static final int UNUSABLE_EXAMPLE_TAG = 11;

  /** For the messages that do not repeat their id. */
  private static final byte[] NO_ID = {};

  private final ByteWriter out = new ByteWriter(VERSION);
  private final FeatureSets featureSets;

  public JoinCodec(FeatureSets featureSets) {
    this.featureSets = featureSets;
  }

  /** The observation as it is stored, which is also its {@code Observed} message. */
  public byte[] encode(StoredObservation observation) {
    begin(OBSERVED_TAG);
    write(observation);
    return out.toBytes();
  }

  public byte[] encode(JoinMessage message) {
    return encode(NO_ID, message);
  }

  /** Leaves out a label's key if that is the id. The message must be decoded with the same id. */
  byte[] encode(byte[] id, JoinMessage message) {
    if (message instanceof JoinMessage.Observed observed) {
      return observed.encoded();
    } else if (message instanceof JoinMessage.Scored scored) {
      begin(SCORED_TAG);
      write(scored.observation());
    } else if (message instanceof JoinMessage.Labelling labelling) {
      out.reset();
      write(id, labelling);
    } else if (message instanceof JoinMessage.Timed timed) {
      timed.arrival().write(begin(TIMED_TAG));
      write(id, timed.labelling());
    } else if (message instanceof JoinMessage.Progress progress) {
      begin(PROGRESS_TAG)
          .putConstant(progress.input())
          .putInt(progress.partition())
          .putInt(progress.partitions())
          .putLong(progress.recordTimeMs())
          .putLong(progress.readAsOfMs())
          .putLong(progress.sentAtMs());
    } else if (message instanceof JoinMessage.Announcement announcement) {
      RowCodec.writeFeatures(begin(ANNOUNCEMENT_TAG), announcement.features());
    } else {
      begin(BATCH_TAG);
      byte[] previous = DeltaBytes.NO_REFERENCE;
      for (JoinMessage.Keyed keyed : ((JoinMessage.Batch) message).messages()) {
        DeltaBytes.write(ShortIds.write(out, keyed.id()), keyed.message(), previous);
        previous = keyed.message();
      }
    }
    return out.toBytes();
  }

  public JoinMessage decode(byte[] bytes) {
    return decode(NO_ID, bytes);
  }

  JoinMessage decode(byte[] id, byte[] bytes) {
    ByteReader in = new ByteReader(bytes, WHAT, VERSION);
    if (in.version() == 1) {
      return JoinCodecV1.read(in, bytes, featureSets);
    }
    int tag = in.getByte();
    return switch (tag) {
      case OBSERVED_TAG -> {
        in.getInt(); // The features checksum.
        yield new JoinMessage.Observed(Arrival.read(in), in.getVarLong(), bytes);
      }
      case SCORED_TAG ->
          new JoinMessage.Scored(ObservationCodec.read(in, featureSets.require(in.getInt())));
      case TIMED_TAG ->
          new JoinMessage.Timed(Arrival.read(in), readLabelling(id, in.getByte(), in));
      case PROGRESS_TAG -> readProgress(in);
      case ANNOUNCEMENT_TAG -> new JoinMessage.Announcement(RowCodec.readFeatures(in));
      case BATCH_TAG -> readBatch(in);
      default -> readLabelling(id, tag, in);
    };
  }

  private JoinMessage.Labelling readLabelling(byte[] id, int tag, ByteReader in) {
    return switch (tag) {
      case FEEDBACK_TAG ->
          JoinMessage.Feedback.of(in.getOptionalShortText(), SourceRecord.readShort(in, id));
      case EXAMPLE_TAG -> readExample(in);
      case PARTIAL_EXAMPLE_TAG -> {
        SourceRecord source = SourceRecord.readShort(in, id);
        String message = in.getText();
        boolean waits = in.getBoolean();
        yield new JoinMessage.PartialExample(readExample(in), source, message, waits);
      }
      case UNLABELLED_TAG -> new JoinMessage.Unlabelled(in.getBoolean());
      case UNUSABLE_EXAMPLE_TAG ->
          new JoinMessage.UnusableExample(
              in.getText(), SourceRecord.readShort(in, id), in.getText(), in.getText());
      default -> throw in.damaged("it is of the unknown kind " + tag);
    };
  }

  private static JoinMessage.Progress readProgress(ByteReader in) {
    return new JoinMessage.Progress(
        in.getConstant(Input.values()),
        in.getInt(),
        in.getInt(),
        in.getLong(),
        in.getLong(),
        in.getLong());
  }

  /** Null for a row of version 1 whose features no kept model names. */
  public @Nullable StoredObservation decodeObservation(byte[] bytes) {
    ByteReader in = new ByteReader(bytes, WHAT, VERSION);
    if (in.getByte() != OBSERVED_TAG) {
      throw in.damaged("it holds no observation");
    }
    Features features = featureSets.find(in.getInt());
    if (features == null) {
      return null;
    }
    return in.version() == 1
        ? JoinCodecV1.readObservation(in, features)
        : ObservationCodec.read(in, features);
  }

  /** The observation's label alone, or that it has none: a version byte and no tag. */
  byte[] encodeLabel(StoredObservation observation) {
    ObservationCodec.writeLabel(out.reset(), observation);
    return out.toBytes();
  }

  StoredObservation withLabel(StoredObservation observation, byte[] label) {
    return observation.withLabel(
        ObservationCodec.readLabel(
            new ByteReader(label, "stored label", VERSION), observation.arrival().readAtMs()));
  }

  private JoinMessage.Example readExample(ByteReader in) {
    String label = in.getText();
    Row row = RowCodec.read(in, featureSets.require(in.getInt()));
    long eventTimeMs = in.getLong();
    IdKind idKind = readIdKind(in);
    return new JoinMessage.Example(
        label,
        row,
        BitSet.valueOf(in.getBytes()),
        eventTimeMs,
        idKind,
        in.hasMore() ? Segment.read(in) : null);
  }

  private ByteWriter begin(int tag) {
    return out.reset().putByte(tag);
  }

  private void write(byte[] id, JoinMessage.Labelling labelling) {
    if (labelling instanceof JoinMessage.Feedback feedback) {
      out.putByte(FEEDBACK_TAG)
          .putShortText(feedback instanceof JoinMessage.Label given ? given.label() : null);
      feedback.source().writeShort(out, id);
    } else if (labelling instanceof JoinMessage.PartialExample partial) {
      out.putByte(PARTIAL_EXAMPLE_TAG);
      partial.source().writeShort(out, id).putText(partial.message()).putBoolean(partial.waits());
      writeBody(partial.example());
    } else if (labelling instanceof JoinMessage.Unlabelled unlabelled) {
      out.putByte(UNLABELLED_TAG).putBoolean(unlabelled.deleted());
    } else if (labelling instanceof JoinMessage.UnusableExample unusable) {
      out.putByte(UNUSABLE_EXAMPLE_TAG).putText(unusable.label());
      unusable.source().writeShort(out, id).putText(unusable.reason()).putText(unusable.message());
    } else {
      out.putByte(EXAMPLE_TAG);
      writeBody((JoinMessage.Example) labelling);
    }
  }

  private void writeBody(JoinMessage.Example example) {
    out.putText(example.label()).putInt(featureSets.checksumOf(example.row().features()));
    RowCodec.write(out, example.row())
        .putLong(example.eventTimeMs())
        .putBoolean(example.idKind() == IdKind.ROW_ID || example.idKind() == IdKind.UPDATED_ROW_ID)
        .putBoolean(example.idKind().restatesRow())
        .putBytes(example.omitted().toByteArray());
    if (example.segment() != null) {
      Segment.write(out, example.segment());
    }
  }

  private void write(StoredObservation observation) {
    ObservationCodec.write(
        out.putInt(featureSets.checksumOf(observation.row().features())), observation);
  }

  static IdKind readIdKind(ByteReader in) {
    boolean namesRow = in.getBoolean();
    boolean updatesRow = in.getBoolean();
    if (updatesRow) {
      return namesRow ? IdKind.UPDATED_ROW_ID : IdKind.SNAPSHOT_ROW_ID;
    }
    return namesRow ? IdKind.ROW_ID : IdKind.RECORD_KEY;
  }

  private static JoinMessage.Batch readBatch(ByteReader in) {
    List<JoinMessage.Keyed> messages = new ArrayList<>();
    byte[] message = DeltaBytes.NO_REFERENCE;
    while (in.hasMore()) {
      byte[] id = ShortIds.read(in);
      message = DeltaBytes.read(in, message);
      messages.add(new JoinMessage.Keyed(id, message));
    }
    return new JoinMessage.Batch(messages);
  }
}
