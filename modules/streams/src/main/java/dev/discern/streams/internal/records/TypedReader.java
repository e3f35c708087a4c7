package dev.discern.streams.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.IgnoredLabels;
import dev.discern.core.internal.features.JavaValues;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowBuilder;
import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.quality.Segment;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.QualitySettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.records.RecordReader;
import dev.discern.formats.internal.records.RecordWriter;
import java.util.BitSet;
import java.util.List;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Checks an application's rows by the rules for records on topics. JSON is written only for a
 * record that is stored or rejected, so that it can be read and replayed without the application.
 */
final class TypedReader implements InputReader<TypedInput> {
  private final Features features;
  private final String labelField;
  private final String timeField;
  private final String segmentField;
  private final LabelAliases aliases;
  private final IgnoredLabels ignored;
  private final RecordReader parser;
  private final RecordWriter writer;
  private final RowBuilder builder;

  TypedReader(Settings settings) {
    features = FeatureSettings.features(settings);
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    timeField = settings.get(RecordSettings.TIME_FIELD);
    segmentField = settings.get(QualitySettings.BY);
    aliases = settings.get(RecordSettings.LABEL_ALIASES);
    ignored = settings.get(RecordSettings.LABEL_IGNORE);
    parser = new RecordReader(settings);
    writer = new RecordWriter(settings);
    builder = new RowBuilder(features);
  }

  @Override
  public Observation readObservation(Record<byte[], TypedInput> record) {
    if (!(record.value() instanceof TypedInput.Values input)) {
      throw new Rejection(Rejection.DELETED, "the record has no value; it is a tombstone");
    }
    Row row = row(input, false);
    return new Observation(
        parser.keyText(record.key()), row, timestamp(input, record), null, segment(input, row));
  }

  @Override
  public Observation readStoredObservation(Record<byte[], byte[]> record) {
    parser.read(record.value());
    return new Observation(
        parser.keyText(record.key()),
        parser.row(),
        parser.eventTime(record.timestamp()),
        null,
        parser.segment());
  }

  @Override
  public LabelInput readLabel(Record<byte[], TypedInput> record, boolean needsId) {
    String label = record.value() == null ? null : record.value().label();
    if (label != null && ignored.contains(label)) {
      return new LabelInput.Nothing();
    }
    String id = needsId ? parser.keyText(record.key()) : null;
    if (record.value() instanceof TypedInput.Values example) {
      Row row = row(example, true);
      return new LabelInput.Example(
          id,
          IdKind.RECORD_KEY,
          canonical(example.label()),
          row,
          new BitSet(),
          timestamp(example, record),
          segment(example, row));
    }
    return new LabelInput.ById(
        id,
        record.value() instanceof TypedInput.Label given ? canonical(given.label()) : null,
        LabelInput.Form.LABEL);
  }

  @Override
  public String rejectedLabel(Record<byte[], TypedInput> record) {
    return canonical(record.value() instanceof TypedInput.Values example ? example.label() : null);
  }

  private String canonical(@Nullable String label) {
    return aliases.apply(Labels.canonical(labelField, label == null ? "" : label));
  }

  private Row row(TypedInput.Values input, boolean toLearn) {
    if (input instanceof TypedInput.ByName named) {
      JavaValues.put(builder, named.values(), toLearn);
    } else {
      JavaValues.put(builder, ((TypedInput.InOrder) input).values());
      if (!builder.allowsGaps(toLearn) && builder.untransformed().hasGaps()) {
        requireValues();
      }
    }
    return builder.build(toLearn);
  }

  /** Worded as for the row's JSON form, in which a missing value is null. */
  private void requireValues() {
    for (Feature feature : features.all()) {
      for (int i = 0; i < feature.width(); i++) {
        if (Double.isNaN(builder.numbers()[feature.offset() + i])) {
          throw new Rejection(
              Rejection.MISSING_FEATURE,
              feature.array()
                  ? "feature '" + feature.numberName(i) + "' is null, not a number"
                  : "feature '" + feature.name() + "' is null");
        }
      }
    }
  }

  private long timestamp(TypedInput.Values input, Record<byte[], ?> record) {
    Object time =
        timeField.isEmpty()
            ? null
            : input instanceof TypedInput.ByName named
                ? named.values().get(timeField)
                : timeInOrder();
    return time == null
        ? record.timestamp()
        : (long) Times.require(timeField, JavaValues.text(time), features.dateOrder());
  }

  /** A row of numbers has a segment only if one of its features is {@code quality.by}. */
  private @Nullable Segment segment(TypedInput.Values input, Row row) {
    if (segmentField.isEmpty()) {
      return null;
    }
    for (Feature feature : features.all()) {
      if (feature.name().equals(segmentField)) {
        return Segment.of(feature, row, builder.numbers());
      }
    }
    Object value =
        input instanceof TypedInput.ByName named ? named.values().get(segmentField) : null;
    return Segment.of(segmentField, value == null ? null : JavaValues.text(value));
  }

  /** A row of numbers has a time only if one of its features is {@code time.field}. */
  private @Nullable Object timeInOrder() {
    for (Feature feature : features.all()) {
      if (feature.name().equals(timeField) && !builder.untransformed().lacks(feature)) {
        double value = builder.numbers()[feature.offset()];
        return feature.type() == Feature.Type.TIME ? Times.format(value) : (Object) value;
      }
    }
    return null;
  }

  @Override
  public Record<byte[], byte[]> toBytes(Record<byte[], TypedInput> record) {
    return record.withValue(record.value() == null ? null : json(record.value()));
  }

  private byte[] json(TypedInput value) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    if (value instanceof TypedInput.ByName named) {
      named.values().forEach((name, one) -> json.set(String.valueOf(name), node(one)));
    } else if (value instanceof TypedInput.InOrder input) {
      try {
        JavaValues.put(builder, input.values());
        return writer.write(null, builder.untransformed(), input.label());
      } catch (Rejection misshapen) {
        // These values cannot be matched to the features' names, so they are listed as they came.
        json.set("values", node(input.values()));
      }
    }
    if (value.label() != null) {
      json.put(labelField, value.label());
    }
    return json.toString().getBytes(UTF_8);
  }

  private static JsonNode node(@Nullable Object value) {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    if (value == null) {
      return nodes.nullNode();
    }
    if (value instanceof List<?> || value.getClass().isArray()) {
      return nodes
          .arrayNode()
          .addAll(JavaValues.elements(value).stream().map(TypedReader::node).toList());
    }
    // Whole numbers stay text: a long can be a level, and has more digits than a double.
    return value instanceof Double number
        ? nodes.numberNode(number)
        : nodes.textNode(JavaValues.text(value));
  }
}
