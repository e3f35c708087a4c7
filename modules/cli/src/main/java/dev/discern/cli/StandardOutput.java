package dev.discern.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Standard output, which remembers the failure that a PrintWriter would hide. */
final class StandardOutput extends FileOutputStream {
  private @Nullable String failure;

  StandardOutput() {
    super(FileDescriptor.out);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      super.write(bytes, offset, length);
    } catch (IOException e) {
      // A reader that has had enough, such as head, is no failure.
      failure = String.valueOf(e.getMessage()).contains("pipe") ? null : e.getMessage();
      throw e;
    }
  }

  /** Why some output was lost, if any was. */
  @Nullable String failure() {
    return failure;
  }
}
