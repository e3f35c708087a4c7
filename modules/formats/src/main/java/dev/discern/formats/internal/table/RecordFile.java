package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Labels;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.InputRules;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A data file as the keys and JSON values of records for a topic. */
public final class RecordFile implements AutoCloseable {
  private static final byte[] EMPTY_OBJECT = {'{', '}'};

  private final DataFile file;
  private final String idField;
  private final List<String> labelFields;

  /** The class of every label; empty if each row has its own. */
  private final String constant;

  private final LabelColumn labels;
  private final ExtraFields extras = new ExtraFields(List.of());

  /** Null for a file of ids and labels, each of which is the truth about an observation. */
  private final @Nullable ExampleFile examples;

  private byte[] value = EMPTY_OBJECT;

  private RecordFile(DataFile file, Settings given, List<String> labelFields) {
    this.file = file;
    this.labelFields = labelFields;
    boolean labelled = !labelFields.isEmpty();
    String foreignId = labelled ? given.get(RecordSettings.LABEL_ID_FIELD) : "";
    idField = foreignId.isEmpty() ? given.get(RecordSettings.ID_FIELD) : foreignId;
    constant = given.get(RecordSettings.LABEL_CONSTANT);
    labels = new LabelColumn(file, file.labelColumn, file.numbers(file.labelColumn), given);
    boolean ofOwnTable =
        !constant.isEmpty() || (!foreignId.isEmpty() && file.columns.find(foreignId) >= 0);
    if (labelled && (file.hasIds() || ofOwnTable) && lacksFeatures(given, ofOwnTable)) {
      if (!file.hasIds()) {
        throw file.absent(idField, "it names the observation that each label is for");
      }
      examples = null;
      return;
    }
    examples =
        new ExampleFile(
            file,
            given.with(RecordSettings.ID_FIELD, idField),
            labelled ? labelsOfExamples(given) : null);
    if (labelled
        && examples.features().all().stream()
            .map(Feature::name)
            .toList()
            .containsAll(labelFields)) {
      throw file.refusal(
          "has a feature with the name of the pipeline's label field; set label.field as the"
              + " pipeline has it, and leave that column out of features");
    }
  }

  /**
   * @param ofOwnTable whether the labels have a table of their own, such as chargebacks, whose
   *     columns are not the observation's features even where some share a name
   */
  private boolean lacksFeatures(Settings settings, boolean ofOwnTable) {
    if (Arrays.stream(FeatureChoice.candidates(file))
        .allMatch(i -> RowNumbers.fill(file, file.columns.names(), i))) {
      return true;
    }
    if (settings.get(FeatureSettings.FEATURES).isEmpty()) {
      return ofOwnTable;
    }
    List<Feature> features = FeatureSettings.features(settings).all();
    long absent =
        features.stream()
            .filter(field -> file.columns.find(field.name() + (field.array() ? "[0]" : "")) < 0)
            .count();
    if (!ofOwnTable && absent == features.size()) {
      file.note("The file has none of the features, so each row was sent as the label of its id.");
    }
    return ofOwnTable ? absent > 0 : absent == features.size();
  }

  /** Gives the empty text for a row that is sent without a label. */
  private Function<Table.Row, String> labelsOfExamples(Settings settings) {
    LabelColumn column = LabelColumn.ofClasses(file, settings);
    if (constant.isEmpty()) {
      return InputRules.of(settings).oneTopic() ? column::readIfAny : column::read;
    }
    String only = settings.get(RecordSettings.LABEL_ALIASES).apply(constant);
    return row -> {
      if (file.labelColumn >= 0 && !Labels.among(column.read(row), List.of(only)).equals(only)) {
        throw new Rejection(
            Rejection.BAD_LABEL,
            "its label is %s, but label.constant would make it %s"
                .formatted(Rejection.quote(column.read(row)), Rejection.quote(constant)));
      }
      return constant;
    };
  }

  /**
   * Opens a file, or standard input.
   *
   * @param settings their label field names the file's label column
   * @param labelFields the fields to write the label under; none for observations
   */
  public static RecordFile open(DataSource source, Settings settings, List<String> labelFields) {
    return DataFile.open(
        source,
        settings,
        labelFields.isEmpty() ? DataFile.Purpose.UNLABELLED : DataFile.Purpose.LABELS_TOPIC,
        file -> new RecordFile(file, settings, labelFields));
  }

  /** Moves to the next usable row. */
  public boolean next() {
    if (examples == null) {
      return file.advanceToUsable(this::takeTruth);
    }
    boolean found = examples.next();
    value = found ? examples.json(labelFields) : EMPTY_OBJECT;
    return found;
  }

  private void takeTruth(Table.Row row) {
    String id = file.ownId();
    if (id == null) {
      throw new Rejection(Rejection.MISSING_FEATURE, "column '" + idField + "' has no id");
    }
    String label = constant.isEmpty() ? labels.read(row) : constant;
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put(idField, id);
    labelFields.forEach(field -> fields.put(field, label));
    value = extras.add(EMPTY_OBJECT, fields);
  }

  /** The cell in the id column, or else the row's number, from 1. */
  public String key() {
    return file.id();
  }

  public byte[] value() {
    return value;
  }

  /** What was assumed and what was not used so far, for the user to see; null if nothing. */
  public @Nullable String skippedNote() {
    return file.report();
  }

  @Override
  public void close() {
    file.close();
  }
}
