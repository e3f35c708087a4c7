package dev.discern.streams.internal.records;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.records.Change;
import dev.discern.formats.internal.records.RecordReader;
import dev.discern.streams.internal.records.LabelInput.Form;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Reads records as they are on topics, and says which of them are observations and which labels.
 */
final class BytesReader implements InputReader<byte[]> {
  private final Supplier<ParsedValue> observations;
  private final Supplier<ParsedValue> labels;
  private final InputRules rules;
  private final @Nullable AnswerHeader answers;

  /** Under {@code label.id-field}, the key of a label is that of another table. */
  private final boolean labelsHaveOwnKeys;

  BytesReader(
      Supplier<ParsedValue> observations,
      Supplier<ParsedValue> labels,
      Settings settings,
      @Nullable AnswerHeader answers) {
    this.observations = observations;
    this.labels = labels;
    this.answers = answers;
    rules = InputRules.of(settings);
    labelsHaveOwnKeys = !settings.get(RecordSettings.LABEL_ID_FIELD).isEmpty();
  }

  @Override
  public boolean isObservation(Record<byte[], byte[]> record) {
    if (!rules.tracksRows()) {
      return true;
    }
    if (record.value() == null) {
      return false;
    }
    RecordReader parser = observations.get().of(record);
    return switch (parser.change()) {
      case NONE -> !rules.oneTopic() || !(parser.hasLabel() || isBareWithdrawal(parser));
      case CREATE -> !rules.oneTopic() || !parser.hasLabel();
      case SNAPSHOT -> !parser.hasLabel();
      case UPDATE, DELETE -> false;
    };
  }

  /** A plain record such as {@code {"id": 7, "label": null}} has nothing to score. */
  private static boolean isBareWithdrawal(RecordReader parser) {
    return parser.hasOpenLabel() && !parser.hasFeatures();
  }

  @Override
  public Observation readObservation(Record<byte[], byte[]> record) {
    RecordReader parser = observations.get().of(record);
    parser.readParsed();
    return new Observation(
        parser.id() != null ? parser.id() : keyText(parser, record),
        parser.row(),
        parser.eventTime(record.timestamp()),
        parser.included(),
        parser.segment(),
        parser.change() != Change.NONE,
        answers == null ? null : answers.find(record));
  }

  @Override
  public Observation readStoredObservation(Record<byte[], byte[]> record) {
    return readObservation(record);
  }

  @Override
  public LabelInput readLabel(Record<byte[], byte[]> record, boolean needsId) {
    if (record.value() == null) {
      return needsId ? tombstone(record) : new LabelInput.ById(null, null, Form.TOMBSTONE);
    }
    RecordReader parser;
    try {
      parser = labels.get().of(record);
    } catch (Rejection noRow) {
      if (rules.oneTopic()) {
        return new LabelInput.Nothing(); // It is rejected once, as an observation.
      }
      throw noRow;
    }
    if (withdraws(parser)) {
      return new LabelInput.ById(needsId ? labelId(parser, record) : null, null, form(parser));
    }
    if (isOpen(parser)) {
      return new LabelInput.Nothing();
    }
    boolean hasFeatures;
    try {
      hasFeatures = parser.readParsedLabelled();
    } catch (Rejection cause) {
      if (!needsId) {
        throw cause;
      }
      return withBadFeatures(parser, record, cause);
    }
    String id = needsId ? labelId(parser, record) : null;
    return hasFeatures
        ? example(parser, id, record)
        : new LabelInput.ById(id, parser.label(), Form.LABEL);
  }

  private boolean withdraws(RecordReader parser) {
    if (!rules.oneTopic() || parser.hasLabel()) {
      return parser.withdraws();
    }
    // Some encodings leave a null label out.
    return parser.change() == Change.NONE
        ? isBareWithdrawal(parser)
        : parser.change() != Change.CREATE;
  }

  /** Whether the record rightly has no label yet. Any other record without one is rejected. */
  private boolean isOpen(RecordReader parser) {
    if (rules.oneTopic()) {
      return !parser.hasLabel();
    }
    return parser.hasIgnoredLabel()
        || (parser.hasOpenLabel() && rules.isTableRow(parser.change() != Change.NONE));
  }

  private LabelInput tombstone(Record<byte[], byte[]> record) {
    RecordReader parser = labels.get().parser();
    return new LabelInput.ById(
        keyText(parser, record),
        null,
        parser.isStructured(record.key(), header(record, Framing.KEY_HEADER))
            ? Form.TOMBSTONE_OF_ROW
            : Form.TOMBSTONE);
  }

  /** An example that cannot be learned may still be the label of an observation. */
  private LabelInput withBadFeatures(
      RecordReader parser, Record<byte[], byte[]> record, Rejection cause) {
    boolean partial = cause.reason().equals(Rejection.MISSING_FEATURE) && parser.readPartial();
    boolean unique = rules.hasUniqueId(parser.change() != Change.NONE) && parser.hasLabel();
    String id = partial || unique ? labelId(parser, record) : null;
    if (id == null) {
      throw cause;
    }
    if (!partial) {
      return new LabelInput.Unusable(id, parser.label(), cause);
    }
    // A mere key, or a null among the features, more likely belongs to an example with a gap.
    return new LabelInput.Partial(
        example(parser, id, record),
        cause,
        idKind(parser) != IdKind.RECORD_KEY && !parser.hasNullFeature());
  }

  private LabelInput.Example example(
      RecordReader parser, @Nullable String id, Record<byte[], byte[]> record) {
    return new LabelInput.Example(
        id,
        idKind(parser),
        parser.label(),
        parser.row(),
        parser.omitted(),
        parser.eventTime(record.timestamp()),
        parser.segment());
  }

  private static Form form(RecordReader parser) {
    if (parser.change() != Change.DELETE) {
      return Form.LABEL;
    }
    return parser.id() == null ? Form.DELETE_BY_KEY : Form.DELETE;
  }

  private IdKind idKind(RecordReader parser) {
    if (parser.change().restatesRow()) {
      return parser.change() == Change.SNAPSHOT ? IdKind.SNAPSHOT_ROW_ID : IdKind.UPDATED_ROW_ID;
    }
    return parser.id() != null || parser.change() != Change.NONE || rules.uniqueIds()
        ? IdKind.ROW_ID
        : IdKind.RECORD_KEY;
  }

  @Override
  public @Nullable String surrogateKey(Record<byte[], byte[]> record) {
    RecordReader parser = labels.get().parser();
    String id = parser.id();
    if (record.value() == null
        || id == null
        || (parser.change() == Change.NONE && !labelsHaveOwnKeys)) {
      return null;
    }
    try {
      String key = keyText(parser, record);
      return id.equals(key) ? null : key;
    } catch (Rejection unusableKey) {
      return null; // Its tombstone is rejected for the same cause.
    }
  }

  @Override
  public String rejectedLabel(Record<byte[], byte[]> record) {
    return labels.get().parser().label();
  }

  @Override
  public Record<byte[], byte[]> toBytes(Record<byte[], byte[]> record) {
    return record;
  }

  private @Nullable String labelId(RecordReader parser, Record<byte[], byte[]> record) {
    return parser.id() != null || labelsHaveOwnKeys ? parser.id() : keyText(parser, record);
  }

  private static @Nullable String keyText(RecordReader parser, Record<byte[], byte[]> record) {
    return parser.keyText(record.key(), header(record, Framing.KEY_HEADER));
  }

  static byte @Nullable [] header(Record<byte[], byte[]> record, String name) {
    Header header = record.headers().lastHeader(name);
    return header == null ? null : header.value();
  }
}
