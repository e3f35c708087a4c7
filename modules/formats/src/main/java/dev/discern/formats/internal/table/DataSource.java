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

  private final String path;
  private final Watcher watcher;

  private DataSource(String path, Watcher watcher) {
    this.path = path;
    this.watcher = watcher;
  }

  /** A file, or standard input for "-". */
  public static DataSource of(String pathOrDash) {
    return new DataSource(pathOrDash, (bytes, size) -> bytes);
  }

  public DataSource watchedBy(Watcher other) {
    return new DataSource(path, other);
  }

  /** What messages call it. */
  public String name() {
    return path.equals("-") ? "standard input" : path;
  }

  InputStream open() throws IOException {
    if (path.equals("-")) {
      return System.in;
    }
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
