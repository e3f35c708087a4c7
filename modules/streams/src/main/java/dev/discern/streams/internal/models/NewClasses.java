package dev.discern.streams.internal.models;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The classes that an instance's tasks have admitted and its newest model lacks. Tasks mostly meet
 * the same classes, so they pool their room for them. Thread-safe.
 */
public final class NewClasses {
  private final Set<String> names = ConcurrentHashMap.newKeySet();
  private final AtomicInteger tasks = new AtomicInteger();

  /** The live set. */
  public Set<String> names() {
    return names;
  }

  /** How many tasks that admit classes are open here; at least 1. */
  public int tasks() {
    return Math.max(1, tasks.get());
  }

  public void taskOpened() {
    tasks.incrementAndGet();
  }

  public void taskClosed() {
    tasks.decrementAndGet();
  }
}
