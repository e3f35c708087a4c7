package dev.discern.system;

import dev.discern.cli.command.Ports;
import dev.discern.core.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Loopback ports for servers that a test starts later, or stops and starts again. A port that the
 * system picks can meanwhile go to any outgoing connection, so these lie below the system's range.
 * Test processes share them out by locking one byte of a file for each port, until they exit.
 */
public final class TestPorts {
  private static final int FIRST = 20_000;
  private static final int LAST = 32_000;
  private static final List<FileLock> HELD = new ArrayList<>();
  private static FileChannel locks;
  private static int next = FIRST;

  private TestPorts() {}

  public static synchronized int reserve() {
    try {
      if (locks == null) {
        Path file =
            Path.of(
                System.getProperty("java.io.tmpdir"),
                "discern-test-ports-" + System.getProperty("user.name"));
        locks = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      }
      while (next <= LAST) {
        int port = next++;
        FileLock lock = locks.tryLock(port, 1, false);
        if (lock != null) {
          HELD.add(lock);
          if (isFree(port)) {
            return port;
          }
        }
      }
      throw new IllegalStateException("No port from " + FIRST + " to " + LAST + " is free");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isFree(int port) {
    try {
      return Ports.free("127.0.0.1", port) == port;
    } catch (InputException taken) {
      return false;
    }
  }
}
