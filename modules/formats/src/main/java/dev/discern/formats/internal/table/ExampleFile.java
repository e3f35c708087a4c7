package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.records.Labels;
import dev.discern.formats.internal.records.RecordWriter;
import dev.discern.formats.internal.records.Rejection;
import dev.discern.formats.internal.records.Rows;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.formats.internal.text.TextInput;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A data file as checked rows of features, read once and in constant memory. */
public final class ExampleFile implements AutoCloseable {
  private static final int LONGEST_HEADER = 1 << 20;

  private final String source;
  private final InputStream bytes;
  private final Table table;
  private final Layout layout;
  private final boolean labelled;
  private final String labelField;
  private final RecordWriter writer;
  private final double[] raw;
  private final double[] row;

  private String id = "";
  private String label = "";
  private @Nullable Rejection rejection;
  private long rows;
  private long skipped;
  private String firstProblem = "";

  private ExampleFile(String source, InputStream bytes, Settings settings, boolean labelled)
      throws IOException {
    this.source = source;
    this.bytes = bytes;
    this.labelled = labelled;
    table = table(TextInput.decode(bytes));
    layout = new Layout(source, table, settings, labelled);
    labelField = settings.get(RecordSettings.LABEL_FIELD);
    writer = new RecordWriter(layout.settings);
    raw = new double[layout.features.dimension()];
    row = new double[raw.length];
  }

  /**
   * Opens a file, or standard input for "-".
   *
   * @param labelled whether the label column must be there, and a row without a label is unusable
   */
  public static ExampleFile open(String pathOrDash, Settings settings, boolean labelled) {
    return open(DataSource.of(pathOrDash), settings, labelled);
  }

  public static ExampleFile open(DataSource data, Settings settings, boolean labelled) {
    String source = data.name();
    try {
      InputStream bytes = data.open();
      try {
        return new ExampleFile(source, bytes, settings, labelled);
      } catch (IOException | RuntimeException e) {
        bytes.close();
        throw e;
      }
    } catch (IOException e) {
      throw data.unreadable(e);
    }
  }

  private static Table table(BufferedReader text) throws IOException {
    text.mark(LONGEST_HEADER);
    String first = text.readLine();
    while (first != null && first.isBlank()) {
      first = text.readLine();
    }
    if (first == null) {
      throw new IOException("it is empty");
    }
    text.reset();
    return first.strip().startsWith("{") ? new JsonLinesTable(text) : new CsvTable(text, first);
  }

  private static InputException unreadable(String source, IOException e) {
    return new InputException("Cannot read " + source + ": " + TextInput.cause(e), e);
  }

  /** The settings given, with the features filled in. */
  public Settings settings() {
    return layout.settings;
  }

  public Features features() {
    return layout.features;
  }

  /** Moves to the next usable row. A file that ends without one is an {@link InputException}. */
  public boolean next() {
    while (nextUsableOrNot()) {
      if (rejection == null) {
        return true;
      }
    }
    return false;
  }

  /** Like {@link #next}, but stops at unusable rows too, which have a {@link #rejection}. */
  public boolean nextUsableOrNot() {
    Table.Row next;
    try {
      next = table.next();
    } catch (IOException e) {
      throw unreadable(source, e);
    }
    if (next == null) {
      if (rows == skipped && (labelled || rows > 0)) {
        throw new InputException(
            source + " has no usable rows" + (rows == 0 ? "" : "; " + firstProblem));
      }
      return false;
    }
    rows++;
    rejection = null;
    try {
      take(next);
    } catch (Rejection e) {
      String message = "line " + next.line() + ": " + e.getMessage();
      rejection = new Rejection(e.reason(), message);
      if (skipped++ == 0) {
        firstProblem = message;
      }
    }
    return true;
  }

  private void take(Table.Row next) {
    List<String> cells = next.cells();
    id = layout.idColumn < 0 || cells.isEmpty() ? "" : cells.get(layout.idColumn);
    if (next.problem() != null) {
      throw next.problem();
    }
    for (int i = 0; i < raw.length; i++) {
      raw[i] =
          layout.numbers.parse(features().columns().get(i), cells.get(layout.featureColumns[i]));
    }
    Rows.prepare(features(), raw, row);
    if (labelled) {
      label = Labels.canonical(labelField, layout.numbers.withPoint(cells.get(layout.labelColumn)));
    }
  }

  /** Why the current row is unusable, or null. */
  public @Nullable Rejection rejection() {
    return rejection;
  }

  /** The transformed features; the next row overwrites them. */
  public double[] row() {
    return row;
  }

  /** The class; empty unless the file was opened as labelled. */
  public String label() {
    return label;
  }

  /** The cell in the id column, or else the row's number, from 1. */
  public String id() {
    return id.isEmpty() ? Long.toString(rows) : id;
  }

  /** The current row, untransformed, as a JSON record. */
  public byte[] json(boolean withLabel) {
    return writer.write(id(), raw, withLabel ? label : null);
  }

  /**
   * The columns and rows that were not used so far, for the user to see; null if there are none.
   */
  public @Nullable String skippedNote() {
    List<String> notes = new ArrayList<>();
    if (!layout.leftOut.isEmpty()) {
      notes.add(
          "Not used as features (text, empty or row names): " + Layout.list(layout.leftOut) + ".");
    }
    if (skipped > 0) {
      notes.add(
          "Skipped "
              + skipped
              + " of "
              + rows
              + " rows of "
              + source
              + "; the first is "
              + firstProblem
              + ".");
    }
    return notes.isEmpty() ? null : String.join(" ", notes);
  }

  @Override
  public void close() {
    try {
      bytes.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
