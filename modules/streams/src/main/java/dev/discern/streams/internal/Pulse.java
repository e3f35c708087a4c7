package dev.discern.streams.internal;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Signs of life from the stream threads. */
public final class Pulse {
  private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(8);

  private final Map<String, Long> beats = new ConcurrentHashMap<>();
  private final Map<String, String> obstacles = new ConcurrentHashMap<>();
  private final AtomicInteger coordinators = new AtomicInteger();
  private volatile boolean stopping;

  /** The current thread is getting through its work. */
  public void beat() {
    beats.put(Thread.currentThread().getName(), System.nanoTime());
  }

  boolean hasBeat(String thread) {
    Long last = beats.get(thread);
    return last != null && System.nanoTime() - last < SILENCE_NANOS;
  }

  /** What the current thread is waiting for; null once it goes on. */
  public void waitingFor(@Nullable String obstacle) {
    obstacles.compute(Thread.currentThread().getName(), (thread, old) -> obstacle);
  }

  Optional<String> obstacle() {
    return obstacles.values().stream().findAny();
  }

  /** The refit task has come to this instance (1) or left it (−1). */
  public void coordinating(int change) {
    coordinators.addAndGet(change);
  }

  boolean coordinates() {
    return coordinators.get() > 0;
  }

  public boolean stopping() {
    return stopping;
  }

  void stop() {
    stopping = true;
  }
}
