package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A data file as the keys and JSON values of records for a topic. */
public final class RecordFile implements AutoCloseable {
  private static final byte[] EMPTY_OBJECT = {'{', '}'};

  private final DataFile file;
  private final String idField;
  private final List<String> labelFields;
  private final LabelColumn labels;
  private final ExtraFields extras = new ExtraFields(List.of());

  /** Null for a file of ids and labels, each of which is the truth about an observation. */
  private final @Nullable ExampleFile examples;

  private byte[] value = EMPTY_OBJECT;

  private RecordFile(DataFile file, Settings settings, List<String> labelFields) {
    this.file = file;
    this.labelFields = labelFields;
    idField = settings.get(RecordSettings.ID_FIELD);
    labels = new LabelColumn(file, file.labelColumn, file.numbers(file.labelColumn), settings);
    boolean labelled = !labelFields.isEmpty();
    boolean idsOnly = labelled && file.columns.find(idField) >= 0 && lacksFeatures(file, settings);
    examples = idsOnly ? null : new ExampleFile(file, settings, labelled);
    if (labelled
        && examples != null
        && examples.features().all().stream()
            .map(Feature::name)
            .toList()
            .containsAll(labelFields)) {
      throw file.refusal(
          "has a feature with the name of the pipeline's label field; set label.field as the"
              + " pipeline has it, and leave that column out of features");
    }
  }

  private static boolean lacksFeatures(DataFile file, Settings settings) {
    if (Arrays.stream(FeatureChoice.candidates(file))
        .allMatch(i -> RowNumbers.fill(file, file.columns.names(), i))) {
      return true;
    }
    boolean lacking =
        !settings.get(FeatureSettings.FEATURES).isEmpty()
            && FeatureSettings.features(settings).all().stream()
                .allMatch(
                    field -> file.columns.find(field.name() + (field.array() ? "[0]" : "")) < 0);
    if (lacking) {
      file.note("The file has none of the features, so each row was sent as the label of its id.");
    }
    return lacking;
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
        DataFile.Purpose.of(!labelFields.isEmpty()),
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
    String label = labels.read(row);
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
