package dev.discern.formats.internal.records;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.MissingPolicy;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowBuilder;
import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.quality.Segment;
import dev.discern.formats.internal.json.TimeFields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one record holds for each wanted field: a slot for each feature, then one for each of the
 * {@link Other} fields. A parser fills the slots, and they are judged only afterwards, because a
 * later key may replace a bad value.
 */
final class Slots {
  /** The slots after the features'. The last two are there only if their settings name a field. */
  private enum Other {
    LABEL,
    ID,
    /** Debezium's mark on a flattened delete. */
    DELETED,
    TIME,
    SEGMENT
  }

  private static final int UNSEEN = Integer.MAX_VALUE;
  private static final int NULL = UNSEEN - 1;
  private static final int MOST_SPELLINGS = 1_024;
  private static final int LONGEST_SPELLING = 256;

  private final Features features;
  private final Feature[] fields;
  private final List<String> names = new ArrayList<>();
  private final List<Other> others = new ArrayList<>(List.of(Other.LABEL, Other.ID, Other.DELETED));
  private final FieldPath root;
  private final String timeField;
  private final String segmentField;
  private final TimeFields times;

  /**
   * The first slot with the name {@code quality.by}, which takes the value; -1 if that is unset.
   */
  private final int segmentSlot;

  private final RowBuilder builder;

  /** The feature that {@code time.field} names, if it names one; its slot then takes the value. */
  private final @Nullable Feature timeFeature;

  /** How deep each value was. The shallowest, a literal key, wins. */
  private final int[] depths;

  private final @Nullable Rejection[] problems;

  /** The classes of labels as they were written, since the same few come again and again. */
  private final Map<String, String> classes = new HashMap<>();

  private String label = "";
  private String time = "";
  private String segment = "";
  private @Nullable String id;
  private boolean deleted;
  private boolean sawUnwantedField;

  /**
   * @param timeField empty if there is none
   * @param segmentField likewise
   */
  Slots(
      Features features,
      String labelField,
      String idField,
      String timeField,
      String segmentField,
      TimeFields times) {
    this.times = times;
    this.timeField = timeField;
    this.segmentField = segmentField;
    this.features = features;
    fields = features.all().toArray(Feature[]::new);
    features.all().forEach(feature -> names.add(feature.name()));
    timeFeature = names.contains(timeField) ? fields[names.indexOf(timeField)] : null;
    names.addAll(List.of(labelField, idField, "__deleted"));
    if (!timeField.isEmpty()) {
      names.add(timeField);
      others.add(Other.TIME);
    }
    if (!segmentField.isEmpty() && !names.contains(segmentField)) {
      names.add(segmentField);
      others.add(Other.SEGMENT);
    }
    segmentSlot = segmentField.isEmpty() ? -1 : names.indexOf(segmentField);
    root = FieldPath.of(names);
    builder = new RowBuilder(features);
    depths = new int[names.size()];
    problems = new Rejection[names.size()];
  }

  FieldPath root() {
    return root;
  }

  TimeFields times() {
    return times;
  }

  List<String> names() {
    return names;
  }

  /** The feature of a slot; null for the others. */
  @Nullable Feature feature(int slot) {
    return slot < fields.length ? fields[slot] : null;
  }

  /** The feature of a slot that takes numbers; null for one that takes text. */
  @Nullable Feature numeric(int slot) {
    return slot < fields.length && fields[slot].type() == Feature.Type.NUMBER ? fields[slot] : null;
  }

  boolean isLabel(int slot) {
    return slot == fields.length;
  }

  /** The row's numbers, for a parser to fill in as {@link #putNumber} does. */
  double[] raw() {
    return builder.numbers();
  }

  void clear() {
    Arrays.fill(depths, UNSEEN);
    Arrays.fill(problems, null);
    label = "";
    time = "";
    id = null;
    segment = "";
    deleted = false;
    sawUnwantedField = false;
  }

  /** Whether a value at this depth replaces what the slot holds; if so, the caller must put one. */
  boolean claim(int slot, int depth) {
    if (depth > depths[slot]) {
      return false;
    }
    depths[slot] = depth;
    problems[slot] = null;
    return true;
  }

  /** The record has a field at its top level that leads to no slot. */
  void passUnwantedField() {
    sawUnwantedField = true;
  }

  void putNumber(int index, double value) {
    // Adding zero turns -0.0 into 0.0, on which parsers and formats disagree.
    builder.numbers()[index] = value + 0.0;
  }

  /** Puts text where a number belongs, and returns whether the settings provide for it. */
  boolean putNonNumber(Feature feature, int index, String text) {
    return builder.putNonNumber(feature, index, text);
  }

  /** Puts the value of a slot that is not {@link #numeric}. */
  void putText(int slot, String text) {
    if (slot < fields.length) {
      try {
        Feature feature = fields[slot];
        builder.putText(feature, feature.categorical() ? text : times.asTime(feature.name(), text));
      } catch (Rejection e) {
        problems[slot] = e;
      }
      return;
    }
    if (slot == segmentSlot) {
      segment = text;
    }
    switch (others.get(slot - fields.length)) {
      case LABEL -> label = text;
      case ID -> id = text.isEmpty() ? null : text;
      case DELETED -> deleted = text.equals("true");
      case TIME -> time = text.strip();
      case SEGMENT -> {}
    }
  }

  /** A null feature counts as absent. */
  void putNull(int slot) {
    if (slot < fields.length) {
      depths[slot] = NULL;
    } else {
      putText(slot, "");
    }
  }

  /** Keeps a slot's first problem, unless that is a gap which the settings may forgive. */
  void putProblem(int slot, Rejection problem) {
    Rejection first = problems[slot];
    if (first == null || (first.isGap() && !problem.isGap())) {
      problems[slot] = problem;
    }
  }

  /** Whether the record has a feature or label, even a null one, with a name not among these. */
  boolean sawFieldOutside(Set<String> expected) {
    for (int slot = 0; slot <= fields.length; slot++) {
      if (depths[slot] != UNSEEN && !expected.contains(names.get(slot))) {
        return true;
      }
    }
    return false;
  }

  /** Whether any feature has a value or, where gaps are learned, is at least there as null. */
  boolean hasFeatures() {
    int deepest = features.missing() == MissingPolicy.LEARN ? NULL : NULL - 1;
    for (int slot = 0; slot < fields.length; slot++) {
      if (depths[slot] <= deepest) {
        return true;
      }
    }
    return false;
  }

  BitSet omitted() {
    BitSet omitted = new BitSet(0);
    for (int slot = 0; slot < fields.length; slot++) {
      if (depths[slot] >= NULL) {
        omitted.set(slot);
      }
    }
    return omitted;
  }

  /** The row, which lasts until the next record, or a {@link Rejection}. */
  Row row(boolean toLearn) {
    return rowAllowing(builder.allowsGaps(toLearn));
  }

  /**
   * The row with a gap for each omitted feature. Null if none is omitted, or if a feature that is
   * there is unusable.
   */
  @Nullable Row partialRow() {
    for (int slot = 0; slot < fields.length; slot++) {
      if (depths[slot] < NULL && problems[slot] != null) {
        return null;
      }
    }
    return omitted().isEmpty() ? null : rowAllowing(true);
  }

  boolean hasNullFeature() {
    return Arrays.stream(depths, 0, fields.length).anyMatch(depth -> depth == NULL);
  }

  boolean hasAbsentFeature() {
    return Arrays.stream(depths, 0, fields.length).anyMatch(depth -> depth == UNSEEN);
  }

  /** The label as written: empty if it is absent or null, and null if it is no single value. */
  @Nullable String labelText() {
    return problems[fields.length] == null ? label : null;
  }

  boolean hasLabelField() {
    return depths[fields.length] != UNSEEN;
  }

  private Row rowAllowing(boolean gapsAllowed) {
    boolean expected = false;
    for (int slot = 0; slot < fields.length; slot++) {
      Rejection problem = problems[slot];
      if (depths[slot] < NULL) {
        expected = true;
        if (problem != null && !(gapsAllowed && problem.isGap())) {
          throw problem;
        }
      } else if (builder.putAbsent(fields[slot])) {
        expected = true;
      } else if (gapsAllowed) {
        expected |= depths[slot] == NULL;
      } else {
        throw new Rejection(
            Rejection.MISSING_FEATURE,
            "feature '" + names.get(slot) + (depths[slot] == NULL ? "' is null" : "' is missing"));
      }
    }
    if (!expected && sawUnwantedField && features.missing() == MissingPolicy.LEARN) {
      throw Rejection.noFeatures(features);
    }
    return builder.buildAllowing(gapsAllowed);
  }

  /**
   * The event time that goes with the row just built, NaN if it has none, or a {@link Rejection}.
   */
  double time(Row row) {
    Feature feature = timeFeature;
    if (feature == null) {
      return timeOf(times.asTime(timeField, time));
    }
    if (row.lacks(feature)) {
      return Double.NaN;
    }
    return switch (feature.type()) {
      case TIME -> row.numbers()[feature.offset()];
      case NUMBER -> {
        String text = times.asTime(timeField, "");
        yield text.isEmpty() ? Times.ofEpoch(builder.numbers()[feature.offset()]) : timeOf(text);
      }
      case CATEGORY, DECLARED_CATEGORY ->
          timeOf(times.asTime(timeField, requireNonNull(row.level(feature))));
    };
  }

  private double timeOf(String text) {
    return Times.lacksTime(text)
        ? Double.NaN
        : Times.require(timeField, text, features.dateOrder());
  }

  /** The segment that goes with the row just built; null without {@code quality.by}. */
  @Nullable Segment segment(Row row) {
    return segmentSlot >= 0 && segmentSlot < fields.length
        ? Segment.of(fields[segmentSlot], row, builder.numbers())
        : Segment.of(segmentField, segment);
  }

  String label() {
    Rejection problem = problems[fields.length];
    if (problem != null) {
      throw problem;
    }
    String known = classes.get(label);
    if (known == null) {
      known = Labels.canonical(names.get(fields.length), label);
      if (classes.size() < MOST_SPELLINGS && label.length() <= LONGEST_SPELLING) {
        classes.put(label, known);
      }
    }
    return known;
  }

  @Nullable String id() {
    return id;
  }

  boolean deleted() {
    return deleted;
  }
}
