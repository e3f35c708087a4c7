package dev.discern.formats.internal.records;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.IgnoredLabels;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.quality.Segment;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.QualitySettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.json.Limits;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.registry.RegistryUnavailableException;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Reads records into one reused row. Not thread-safe.
 *
 * <p>Reading a framed value or key may wait for the schema registry, and throws {@link
 * RegistryUnavailableException} when that gives no answer. The same call may then be made again.
 */
public final class RecordReader {
  private final LabelAliases aliases;
  private final IgnoredLabels ignored;

  /** The class of every record; empty if each has its own. */
  private final String constant;

  /** Whether {@code label.id-field} is the id, so that a record's key is not. */
  private final boolean hasForeignId;

  private final Slots slots;
  private final Includes includes;
  private final ValueParser parser;
  private final Keys keys;
  private Row row;
  private double time = Double.NaN;
  private Change change = Change.NONE;

  public RecordReader(Settings settings) {
    this(settings, "", true);
  }

  /** For the records of a topic, whose name helps a registry to find their schemas. */
  public RecordReader(Settings settings, String topic) {
    this(settings, topic, true);
  }

  /** A reader for the labels topic, under {@code label.constant} and {@code label.id-field}. */
  public static RecordReader forLabels(Settings settings) {
    return new RecordReader(
        settings,
        PipelineSettings.topic(settings, PipelineSettings.LABELS),
        true,
        settings.get(RecordSettings.LABEL_CONSTANT),
        settings.get(RecordSettings.LABEL_ID_FIELD));
  }

  /** With {@code tryFast} false, the reference that the fast parser is held to. */
  RecordReader(Settings settings, String topic, boolean tryFast) {
    this(settings, topic, tryFast, "", "");
  }

  private RecordReader(
      Settings settings, String topic, boolean tryFast, String constant, String foreignIdField) {
    this.constant = constant;
    hasForeignId = !foreignIdField.isEmpty();
    ignored = settings.get(RecordSettings.LABEL_IGNORE);

    Features features = FeatureSettings.features(settings);
    aliases = settings.get(RecordSettings.LABEL_ALIASES);
    TimeFields times = TimeFields.named(settings).keep(settings.get(RecordSettings.INCLUDE));
    slots =
        new Slots(
            features,
            settings.get(RecordSettings.LABEL_FIELD),
            hasForeignId ? foreignIdField : settings.get(RecordSettings.ID_FIELD),
            settings.get(RecordSettings.TIME_FIELD),
            settings.get(QualitySettings.BY),
            times);
    includes = new Includes(settings.get(RecordSettings.INCLUDE));
    Framing framing = new Framing(settings, topic, times);
    parser = new ValueParser(slots, includes, framing, tryFast);
    keys = new Keys(settings.get(RecordSettings.KEY_FORMAT), framing);
    row = Row.of(features);
  }

  /** Reads and checks an observation, or throws a {@link Rejection}. */
  public void read(byte @Nullable [] value) {
    read(value, null);
  }

  /** The same for a record that may have the header {@link Framing#VALUE_HEADER}. */
  public void read(byte @Nullable [] value, byte @Nullable [] schemaHeader) {
    parse(value, schemaHeader);
    readParsed();
  }

  /** As {@link #read}, for the record that has just been {@linkplain #parse parsed}. */
  public void readParsed() {
    if (change == Change.DELETE) {
      throw new Rejection(
          Rejection.DELETED, "the change event deletes its row, so there is nothing to score");
    }
    build(false);
  }

  /**
   * Reads and checks a record of the labels topic, or throws a {@link Rejection}.
   *
   * @return true for a whole example; false for a record that has none of the features, or that
   *     {@link #withdraws} its label
   */
  public boolean readLabelled(byte @Nullable [] value) {
    parse(value, null);
    return readParsedLabelled();
  }

  /** As {@link #readLabelled}, for the record that has just been {@linkplain #parse parsed}. */
  public boolean readParsedLabelled() {
    if (withdraws() || !slots.hasFeatures() || isOfAnotherTable()) {
      return false;
    }
    build(true);
    return true;
  }

  /** The fields of a chargeback, say, are not its order's features, though some share a name. */
  private boolean isOfAnotherTable() {
    return (hasForeignId || (!constant.isEmpty() && id() != null)) && slots.hasAbsentFeature();
  }

  /** Whether the record is a change event that deletes its row, or takes its label away. */
  public boolean withdraws() {
    return change == Change.DELETE || (change.restatesRow() && hasOpenLabel());
  }

  /** Whether the record states a label, usable or not. */
  public boolean hasLabel() {
    String text = slots.labelText();
    return !constant.isEmpty() || text == null || !(text.isBlank() || ignored.contains(text));
  }

  /** Whether the label's field is there, but null, blank or among {@code label.ignore}. */
  public boolean hasOpenLabel() {
    return slots.hasLabelField() && !hasLabel();
  }

  /** Whether the label is among {@code label.ignore}. */
  public boolean hasIgnoredLabel() {
    String text = slots.labelText();
    return constant.isEmpty() && text != null && ignored.contains(text);
  }

  /** Whether the record has a field for any feature. */
  public boolean hasFeatures() {
    return slots.hasFeatures() || slots.hasNullFeature();
  }

  /**
   * After {@link #readLabelled} has rejected a record for a missing feature, makes {@link #row}
   * hold those that it has. Returns false if it has other faults.
   */
  public boolean readPartial() {
    try {
      Row partial = slots.partialRow();
      if (partial != null) {
        label();
        row = partial;
        time = slots.time(row);
      }
      return partial != null;
    } catch (Rejection otherFault) {
      return false;
    }
  }

  /** Whether the record has null for a feature, as opposed to leaving it out. */
  public boolean hasNullFeature() {
    return slots.hasNullFeature();
  }

  private void build(boolean toLearn) {
    row = slots.row(toLearn);
    time = slots.time(row);
  }

  /**
   * Finds the row in a value, or throws a {@link Rejection}. Its change, id and label can then be
   * asked for, while its features have yet to be checked.
   */
  public void parse(byte @Nullable [] value, byte @Nullable [] schemaHeader) {
    change = Change.NONE;
    if (value == null) {
      throw new Rejection(Rejection.DELETED, "the record has no value; it is a tombstone");
    }
    change = parser.parse(value, schemaHeader);
    String id = slots.id();
    if (id != null) {
      Limits.checkId(id);
    }
  }

  /** The features of the last record, in a row that the next read overwrites. */
  public Row row() {
    return row;
  }

  /** The time that {@code time.field} gives the row, or else the one given. */
  public long eventTime(long recordTimestamp) {
    return Double.isNaN(time) ? recordTimestamp : (long) time;
  }

  /** The row's value of {@code quality.by}; null without that setting. */
  public @Nullable Segment segment() {
    return slots.segment(row);
  }

  /** The positions of the features that the record left out or had null for. */
  public BitSet omitted() {
    return slots.omitted();
  }

  /** The id field, if it holds text or a number. */
  public @Nullable String id() {
    return slots.id();
  }

  /** The class, or a {@link Rejection} if the record has no usable label. */
  public String label() {
    if (hasIgnoredLabel()) {
      throw new Rejection(
          Rejection.NO_LABEL, "label " + Rejection.quote(slots.label()) + " is among label.ignore");
    }
    return aliases.apply(constant.isEmpty() ? slots.label() : constant);
  }

  /** What a change event does to its row, which {@link #id} or else the key names. */
  public Change change() {
    return change;
  }

  /**
   * The fields of {@code output.include} as UTF-8 JSON members without braces, such as {@code
   * "a":1,"b.c":"x"}; null when the record has none of them.
   */
  public byte @Nullable [] included() {
    return includes.members();
  }

  /** Whether the key is JSON, a Connect struct or a schema registry's frame. */
  public boolean isStructured(byte @Nullable [] key, byte @Nullable [] schemaHeader) {
    return key != null && keys.structured(key, schemaHeader) != null;
  }

  /** A record key as an id, null if it holds none, or a {@link Rejection}. */
  public @Nullable String keyText(byte @Nullable [] key) {
    return keyText(key, null);
  }

  /** The same for a record that may have the header {@link Framing#KEY_HEADER}. */
  public @Nullable String keyText(byte @Nullable [] key, byte @Nullable [] schemaHeader) {
    String id = key == null ? "" : keys.id(key, schemaHeader);
    return id.isEmpty() ? null : id;
  }
}
