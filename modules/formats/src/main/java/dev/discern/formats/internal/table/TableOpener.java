package dev.discern.formats.internal.table;

import dev.discern.core.internal.features.NameList;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.text.Lines;
import dev.discern.core.internal.text.Lines.Line;
import dev.discern.core.internal.text.Names;
import dev.discern.core.internal.text.TextInput;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.formats.internal.records.SavedRecords;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells a file's format from its content and opens it. Closing this closes all that it opened. */
final class TableOpener implements Closeable {
  private final DataSource source;
  private final Settings settings;
  private final boolean forSurvey;
  private final List<String> wanted;
  private final Deque<Closeable> opened = new ArrayDeque<>();

  /**
   * @param forSurvey whether to show every time and every field of JSON in a cell, and not only
   *     those that the settings name
   */
  TableOpener(DataSource source, Settings settings, boolean forSurvey) {
    this.forSurvey = forSurvey;
    this.source = source;
    this.settings = settings;
    wanted = new ArrayList<>(NameList.items(settings.get(FeatureSettings.FEATURES)));
    wanted.add(settings.get(RecordSettings.LABEL_FIELD));
  }

  Table open(Consumer<String> notes) throws IOException {
    Iterator<TopicRecord> records = source.records();
    Path folder = source.folder();
    Table table;
    if (records != null) {
      table = JsonTable.of(records, savedRecords());
    } else if (folder != null) {
      Set<String> said = new HashSet<>();
      Consumer<String> once =
          note -> {
            if (said.add(note)) {
              notes.accept(note);
            }
          };
      table = new PartsTable(folder, part -> file(source.part(part), once), this);
    } else {
      table = file(source, notes);
    }
    return withJsonCells(table);
  }

  private Table withJsonCells(Table table) {
    List<String> paths =
        Stream.of(
                wanted,
                settings.get(RecordSettings.INCLUDE),
                List.of(
                    settings.get(RecordSettings.ID_FIELD), settings.get(RecordSettings.TIME_FIELD)))
            .flatMap(List::stream)
            .filter(name -> name.contains("."))
            .map(Names::fold)
            .toList();
    Predicate<String> opens =
        column ->
            forSurvey || paths.stream().anyMatch(path -> path.startsWith(Names.fold(column) + "."));
    return forSurvey || !paths.isEmpty() ? new JsonCells(table, opens) : table;
  }

  private SavedRecords savedRecords() {
    return new SavedRecords(
        settings, wanted, forSurvey ? TimeFields.all(settings) : TimeFields.named(settings));
  }

  private Table file(DataSource source, Consumer<String> notes) throws IOException {
    TableFormat.Request request =
        new TableFormat.Request(
            wanted.stream().map(Names::fold).collect(Collectors.toSet()),
            source.options().sheet(),
            notes);
    PushbackInputStream bytes =
        own(new PushbackInputStream(source.open(), TableFormat.SIGNATURE_BYTES));
    byte[] signature = bytes.readNBytes(TableFormat.SIGNATURE_BYTES);
    bytes.unread(signature);
    TableFormat format = format(signature);
    if (format == null) {
      return text(own(source.watch(bytes)), request);
    }
    Path file = source.regularFile();
    return own(format.open(file == null ? copy(bytes) : file, request));
  }

  private static @Nullable TableFormat format(byte[] signature) {
    for (TableFormat format : ServiceLoader.load(TableFormat.class)) {
      if (format.hasSignature(signature)) {
        return format;
      }
    }
    return null;
  }

  /** Binary formats keep their index at the end, which a pipe cannot seek. */
  private Path copy(InputStream bytes) throws IOException {
    Path copy = Files.createTempFile("discern-", ".table");
    copy.toFile().deleteOnExit();
    opened.push(() -> Files.deleteIfExists(copy));
    try (OutputStream out = Files.newOutputStream(copy)) {
      bytes.transferTo(out);
    }
    return copy;
  }

  private Table text(InputStream bytes, TableFormat.Request request) throws IOException {
    BufferedReader text = TextInput.decode(bytes, source.options().encoding(), request.notes());
    if (JsonArrayItems.begins(text)) {
      return new JsonTable(new JsonArrayItems(text)::next, "item", savedRecords());
    }
    Lines lines = new Lines(text);
    List<Line> head = lines.peek(Header.ROWS);
    if (head.isEmpty()) {
      throw new IOException("it is empty");
    }
    if (ArffTable.begins(head)) {
      return new ArffTable(lines);
    }
    List<String> texts = head.stream().map(line -> Cells.trim(line.text())).toList();
    if (texts.get(0).equals("{")) {
      throw new IOException(
          "JSON must be an array of objects or have one whole object on each line; convert it with"
              + " jq -c . or, for rows under a key such as data, jq .data");
    }
    // A dump of a topic has null for each tombstone.
    if (2 * texts.stream().filter(line -> line.startsWith("{") || line.equals("null")).count()
        >= texts.size()) {
      return new JsonTable(lines::next, "line", savedRecords());
    }
    return new CsvTable(lines, request.wanted(), request.notes());
  }

  private <T extends Closeable> T own(T resource) {
    opened.push(resource);
    return resource;
  }

  @Override
  public void close() throws IOException {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
