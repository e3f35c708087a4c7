package dev.discern.streams.internal.models;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The classes that an instance's tasks have admitted and its newest model lacks, each with the
 * number of its rows. Tasks mostly meet the same classes, so they pool their room. Thread-safe.
 */
public final class NewClasses {
  private final Map<String, Long> rows = new ConcurrentHashMap<>();
  private final AtomicInteger tasks = new AtomicInteger();

  /** A live view. Removing a name forgets the class. */
  public Set<String> names() {
    return rows.keySet();
  }

  public void addRow(String name) {
    rows.merge(name, 1L, Long::sum);
  }

  /** Forgets the class if that was its last row. */
  public void removeRow(String name) {
    rows.computeIfPresent(name, (unused, count) -> count == 1 ? null : count - 1);
  }

  /** The number of open tasks that admit classes. Each counts itself. */
  public AtomicInteger tasks() {
    return tasks;
  }
}
