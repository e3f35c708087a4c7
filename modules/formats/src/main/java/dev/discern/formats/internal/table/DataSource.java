package dev.discern.formats.internal.table;

import dev.discern.core.InputException;
import dev.discern.formats.internal.text.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** Where the bytes of a data file come from. */
public final class DataSource {
  /** Sees the bytes of a file go by, as a progress bar does. */
  public interface Watcher {
    InputStream watch(InputStream bytes, long size);
  }

  private interface Opener {
    InputStream open(Watcher watcher) throws IOException;
  }

  private final String name;
  private final Opener opener;
  private final Watcher watcher;

  private DataSource(String name, Opener opener, Watcher watcher) {
    this.name = name;
    this.opener = opener;
    this.watcher = watcher;
  }

  /** A file, or standard input for "-". */
  public static DataSource of(String pathOrDash) {
    return pathOrDash.equals("-")
        ? of("standard input", System.in)
        : new DataSource(pathOrDash, watcher -> open(pathOrDash, watcher), (bytes, size) -> bytes);
  }

  /** A stream of unknown size, which whatever reads it will close. */
  public static DataSource of(String name, InputStream stream) {
    return new DataSource(name, watcher -> stream, (bytes, size) -> bytes);
  }

  public DataSource watchedBy(Watcher other) {
    return new DataSource(name, opener, other);
  }

  /** What messages call it. */
  public String name() {
    return name;
  }

  InputStream open() throws IOException {
    return opener.open(watcher);
  }

  private static InputStream open(String path, Watcher watcher) throws IOException {
    try {
      Path file = Path.of(path);
      if (Files.isDirectory(file)) {
        throw new IOException("it is a folder");
      }
      long size = Files.size(file);
      return watcher.watch(Files.newInputStream(file), size);
    } catch (InvalidPathException e) {
      throw new IOException("its name is not valid in this system's locale", e);
    }
  }

  InputException unreadable(IOException e) {
    return new InputException("Cannot read " + name() + ": " + TextInput.cause(e), e);
  }
}
