package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.core.internal.text.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Where the bytes of a data file come from. */
public final class DataSource {
  /** Sees the bytes of a text file go by, as a progress bar does. */
  public interface Watcher {
    InputStream watch(InputStream bytes, long size);
  }

  private static final Watcher UNWATCHED = (bytes, size) -> bytes;

  private final String name;

  /** Null when the name is the path of a file. */
  private final @Nullable InputStream stream;

  /** Null unless the rows come straight from a topic. */
  private final @Nullable Iterator<TopicRecord> records;

  private final Watcher watcher;
  private final ReadOptions options;

  private DataSource(
      String name,
      @Nullable InputStream stream,
      @Nullable Iterator<TopicRecord> records,
      Watcher watcher,
      ReadOptions options) {
    this.name = name;
    this.stream = stream;
    this.records = records;
    this.watcher = watcher;
    this.options = options;
  }

  /** A file, or standard input for "-". */
  public static DataSource of(String pathOrDash) {
    return pathOrDash.equals("-")
        ? of("standard input", System.in)
        : new DataSource(pathOrDash, null, null, UNWATCHED, ReadOptions.NONE);
  }

  /** A stream of unknown size, which whatever reads it will close. */
  public static DataSource of(String name, InputStream stream) {
    return new DataSource(name, stream, null, UNWATCHED, ReadOptions.NONE);
  }

  /** Records that were read from a topic, oldest first. */
  public static DataSource of(String name, Iterator<TopicRecord> records) {
    return new DataSource(
        name, InputStream.nullInputStream(), records, UNWATCHED, ReadOptions.NONE);
  }

  @Nullable Iterator<TopicRecord> records() {
    return records;
  }

  public DataSource watchedBy(Watcher other) {
    return new DataSource(name, stream, records, other, options);
  }

  public DataSource with(ReadOptions other) {
    return new DataSource(name, stream, records, watcher, other);
  }

  /** What messages call it. */
  public String name() {
    return name;
  }

  ReadOptions options() {
    return options;
  }

  InputStream open() throws IOException {
    if (stream != null) {
      return stream;
    }

    return Files.newInputStream(path());
  }

  /** The opened bytes, shown to the watcher if their number is known. */
  InputStream watch(InputStream bytes) throws IOException {
    Path file = regularFile();
    return file == null ? bytes : watcher.watch(bytes, Files.size(file));
  }

  /** The folder, if that is what the name names. */
  @Nullable Path folder() throws IOException {
    return stream == null && Files.isDirectory(path()) ? path() : null;
  }

  /** A file within the folder, which is read with the same options. */
  DataSource part(Path file) {
    return new DataSource(file.toString(), null, null, UNWATCHED, options);
  }

  /** The file, unless it is a stream or a pipe, which can be read only once. */
  @Nullable Path regularFile() throws IOException {
    return stream == null && Files.isRegularFile(path()) ? path() : null;
  }

  private Path path() throws IOException {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new IOException("its name is not valid in this system's locale", e);
    }
  }

  InputException unreadable(IOException e) {
    String cause = TextInput.cause(e);
    if (e instanceof CharacterCodingException && options.encoding() != null) {
      cause = "it is not text in the encoding " + options.encoding() + ", which --encoding names";
    } else if (e instanceof CharacterCodingException) {
      cause += ", or name its encoding with --encoding, such as windows-1251 or Shift_JIS";
    }
    return new InputException("Cannot read " + name() + ": " + cause, e);
  }
}
