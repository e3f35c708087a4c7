package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.records.RecordWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A data file as checked rows of features, read once and in constant memory. */
public final class ExampleFile implements AutoCloseable {
  private final DataFile file;
  private final Settings settings;
  private final Features features;
  private final FeatureColumns featureColumns;
  private final @Nullable Function<Table.Row, String> labels;
  private final Map<String, Integer> includedColumns = new LinkedHashMap<>();
  private final Consumer<Table.Row> reader = this::take;
  private final RecordWriter writer;
  private final ExtraFields extras;
  private final String idField;
  private final TimeColumn times;
  private final GapLosses losses = new GapLosses();
  private Row row;
  private String label = "";

  /**
   * @param labels gives a row's class or throws a {@link Rejection}; null if no label is read
   */
  ExampleFile(DataFile file, Settings given, @Nullable Function<Table.Row, String> labels) {
    this.labels = labels;
    boolean labelled = labels != null;
    this.file = file;
    settings =
        TimeColumn.withDateOrder(
            file,
            given.get(FeatureSettings.FEATURES).isEmpty()
                ? FeatureChoice.numeric(file, given)
                : given);
    features = FeatureSettings.features(settings);
    featureColumns = new FeatureColumns(file, features, labelled);
    times = new TimeColumn(file, settings, labelled && ModelSettings.fadesByTime(settings));

    for (String name : settings.get(RecordSettings.INCLUDE)) {
      if (!labelled && file.columns.find(name) < 0) {
        file.note("There is no column '" + name + "' (output.include).");
      }
      includedColumns.put(name, file.optional(name));
    }
    writer = new RecordWriter(settings);
    extras = new ExtraFields(features.all().stream().map(Feature::name).toList());
    idField = settings.get(RecordSettings.ID_FIELD);
    row = Row.of(features);
  }

  /**
   * Opens a file, or standard input for "-".
   *
   * @param labelled whether the label column must be there, and a row without a label is unusable
   */
  public static ExampleFile open(String pathOrDash, Settings settings, boolean labelled) {
    return open(DataSource.of(pathOrDash), settings, labelled);
  }

  public static ExampleFile open(DataSource source, Settings settings, boolean labelled) {
    return DataFile.open(
        source,
        settings,
        DataFile.Purpose.of(labelled),
        file ->
            new ExampleFile(
                file, settings, labelled ? LabelColumn.ofClasses(file, settings)::read : null));
  }

  /** The settings given, with the features filled in. */
  public Settings settings() {
    return settings;
  }

  public Features features() {
    return features;
  }

  /** Moves to the next usable row. A file that ends without one is an {@link InputException}. */
  public boolean next() {
    try {
      return file.advanceToUsable(reader);
    } catch (InputException e) {
      throw losses.lostAll() ? new InputException(e.getMessage() + ". " + GapLosses.REMEDY, e) : e;
    }
  }

  private void take(Table.Row cells) {
    try {
      row = featureColumns.read(cells);
    } catch (Rejection e) {
      if (e.isGap()) {
        losses.skipped(labelIfAny(cells));
      }
      throw e;
    }
    times.read(cells);
    if (labels != null) {
      label = labels.apply(cells);
    }
    losses.kept(label);
  }

  private String labelIfAny(Table.Row cells) {
    try {
      return labels == null ? "" : labels.apply(cells);
    } catch (Rejection noLabel) {
      return "";
    }
  }

  /** The features; the next row overwrites them. */
  public Row row() {
    return row;
  }

  /** The event time from {@code time.field}, or {@link LearningClock#UNSET}. */
  public long time() {
    return times.time();
  }

  /** The class; empty unless the file was opened as labelled. */
  public String label() {
    return label;
  }

  /** The cell in the id column, or else the row's number, from 1. */
  public String id() {
    return file.id();
  }

  /** The cells of the {@code output.include} columns, in its order; a missing one is empty. */
  public Map<String, String> included() {
    Map<String, String> cells = new LinkedHashMap<>();
    includedColumns.forEach((name, column) -> cells.put(name, file.cell(column)));
    return cells;
  }

  /** The current row, untransformed, as a JSON record. It has an id only if the file has. */
  public byte[] json(List<String> labelFields) {
    Map<String, String> fields = included();
    fields.values().removeIf(String::isEmpty);
    String id = file.ownId();
    if (id != null) {
      fields.put(idField, id);
    }
    times.addTo(fields);
    if (!label.isEmpty()) {
      labelFields.forEach(field -> fields.put(field, label));
    }
    return extras.add(writer.write(null, featureColumns.untransformed(), null), fields);
  }

  /** What was assumed and what was not used so far, for the user to see; null if nothing. */
  public @Nullable String skippedNote() {
    String report = file.report();
    String loss = losses.note();
    return loss == null ? report : report + "\n" + loss;
  }

  @Override
  public void close() {
    file.close();
  }
}
