package dev.discern.streams.internal.models;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.streams.internal.state.Chunks;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The records of the models topic, as compaction would leave them. Model v has the keys {@code
 * v/i}; a pinned model is a copy under {@code pin/i}, so that it outlasts the thinning of the
 * history.
 */
public final class ModelChunks {
  public static final String PIN = "pin";

  private static final Logger LOG = LoggerFactory.getLogger(ModelChunks.class);

  /** After these, skips are logged only when their count doubles. */
  private static final int ALWAYS_LOGGED_SKIPS = 10;

  private final Map<String, byte[]> chunks = new ConcurrentHashMap<>();
  private final NavigableSet<Long> versions = new ConcurrentSkipListSet<>();
  private final AtomicLong skipped = new AtomicLong();

  /** Takes a record, and returns whether it was a chunk of a model or the deletion of one. */
  public boolean put(@Nullable String key, byte @Nullable [] value) {
    if (key == null
        || !key.matches("(pin|[1-9]\\d{0,17})/\\d{1,6}")
        || (value != null && !Chunks.isChunk(value))) {
      skip(
          key == null ? "a record" : "the record " + Rejection.quote(key),
          "it is no chunk of a model");
      return false;
    }
    chunks.compute(key, (unused, old) -> value);
    if (key.endsWith("/0") && !key.startsWith(PIN)) {
      Long version = Long.valueOf(Chunks.name(key));
      if (value == null) {
        versions.remove(version);
      } else {
        versions.add(version);
      }
    }
    return true;
  }

  /** Newest first. Some may not be whole. */
  Set<Long> versions() {
    return versions.descendingSet();
  }

  /** The encoded model, or null unless every chunk is there. Throws if it is damaged. */
  public byte @Nullable [] whole(String name) {
    return Chunks.join(name, chunks::get);
  }

  /** The keys of a model's chunks. */
  public List<String> keys(String name) {
    return chunks.keySet().stream().filter(key -> Chunks.name(key).equals(name)).sorted().toList();
  }

  /** The kept models, newest first. */
  public List<ModelCodec.Heading> history() {
    return versions().stream()
        .flatMap(version -> heading(String.valueOf(version)).stream())
        .toList();
  }

  public Optional<ModelCodec.Heading> heading(String name) {
    try {
      return Optional.ofNullable(chunks.get(Chunks.key(name, 0)))
          .map(first -> ModelCodec.heading(Chunks.content(first)));
    } catch (InputException e) {
      return Optional.empty(); // The damage is reported when the model is decoded.
    }
  }

  /** Reports what could not be read, and forgets it. */
  void discard(String name, RuntimeException cause) {
    skip(
        "model " + name,
        cause instanceof InputException ? String.valueOf(cause.getMessage()) : cause.toString());
    keys(name).forEach(key -> put(key, null));
  }

  private void skip(String what, String why) {
    long count = countSkipped();
    if (count < ALWAYS_LOGGED_SKIPS || Long.bitCount(count) == 1) {
      LOG.warn("Skipped {} on the models topic: {} ({} skipped so far)", what, why, count);
    }
  }

  long countSkipped() {
    return skipped.incrementAndGet();
  }

  /** How many records or models could not be used. */
  public long skipped() {
    return skipped.get();
  }
}
