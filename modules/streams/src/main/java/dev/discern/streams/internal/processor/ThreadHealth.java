package dev.discern.streams.internal.processor;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What an instance's stream threads are doing, for its health checks. */
public final class ThreadHealth {
  /** Just over the default transaction timeout of 7 s, after which a thread's work is void. */
  private static final Duration MAX_SILENCE = Duration.ofSeconds(8);

  /** An instance that is not ready may get no more records, so a run of rejects must lapse. */
  private static final Duration RUN_LAPSES = Duration.ofMinutes(1);

  private record Run(String trouble, long nanoTime) {}

  private static final Logger LOG = LoggerFactory.getLogger(ThreadHealth.class);

  private final Map<Object, String> warnings = new ConcurrentHashMap<>();
  private final Map<String, Long> heartbeatNanos = new ConcurrentHashMap<>();
  private final Map<String, String> obstacles = new ConcurrentHashMap<>();
  private final Map<Object, Run> runsOfRejects = new ConcurrentHashMap<>();
  private final AtomicInteger coordinators = new AtomicInteger();
  private volatile boolean stopping;

  /** Records that the current thread is making progress. */
  public void heartbeat() {
    heartbeatNanos.put(Thread.currentThread().getName(), System.nanoTime());
  }

  public boolean hasRecentHeartbeat(String thread) {
    return hasHeartbeatWithin(thread, MAX_SILENCE);
  }

  public boolean hasHeartbeatWithin(String thread, Duration time) {
    Long last = heartbeatNanos.get(thread);
    return last != null && System.nanoTime() - last < time.toNanos();
  }

  /** Records what the current thread is waiting for; null once it goes on. */
  void waitingFor(@Nullable String obstacle) {
    heartbeat();
    obstacles.compute(Thread.currentThread().getName(), (thread, old) -> obstacle);
  }

  /**
   * Records that a reader has just rejected one more record in a long run; null once it has not.
   */
  void rejectingAll(Object reader, @Nullable String trouble) {
    runsOfRejects.compute(
        reader, (unused, old) -> trouble == null ? null : new Run(trouble, System.nanoTime()));
  }

  /** What any of the threads is waiting for, or why one rejects every record. */
  public Optional<String> obstacle() {
    runsOfRejects
        .values()
        .removeIf(run -> System.nanoTime() - run.nanoTime() > RUN_LAPSES.toNanos());
    return Stream.concat(
            obstacles.values().stream(), runsOfRejects.values().stream().map(Run::trouble))
        .findFirst();
  }

  /** Replaces a processor's warning, or for null withdraws it. A new warning is logged. */
  public void warn(Object processor, @Nullable String warning) {
    if (warning != null && !warnings.containsValue(warning)) {
      LOG.warn("{}", warning);
    }
    warnings.compute(processor, (unused, old) -> warning);
  }

  public List<String> warnings() {
    return warnings.values().stream().distinct().sorted().toList();
  }

  public void coordinatorOpened() {
    coordinators.incrementAndGet();
  }

  public void coordinatorClosed() {
    coordinators.decrementAndGet();
  }

  /** Whether the coordinator runs on this instance. */
  public boolean coordinates() {
    return coordinators.get() > 0;
  }

  public boolean stopping() {
    return stopping;
  }

  /** Tells threads that are waiting to give up. */
  public void stop() {
    stopping = true;
  }
}
