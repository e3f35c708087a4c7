package dev.discern.streams.internal.reports;

import dev.discern.core.internal.quality.Tally;
import dev.discern.core.internal.quality.TallyBuilder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/** Sums up outcomes by a key, in tallies that stay small however many classes there are. */
final class TallyBatcher<K> {
  private static final int MAX_CONFUSION_CELLS = 200;

  /** A bin takes up to 7 bytes, so this keeps an entry well within a record. */
  private static final int MAX_BINS = 30_000;

  private final Map<K, TallyBuilder> open = new LinkedHashMap<>();
  private final int maxOutcomes;
  private final BiConsumer<K, Tally> receiver;

  TallyBatcher(int maxOutcomes, BiConsumer<K, Tally> receiver) {
    this.maxOutcomes = maxOutcomes;
    this.receiver = receiver;
  }

  void add(K key, ReportEntry.Judged judged) {
    TallyBuilder batch = open.computeIfAbsent(key, unused -> new TallyBuilder());
    batch.add(judged.outcome(), judged.kind().sign());
    if (batch.outcomes() >= maxOutcomes
        || batch.cells() >= MAX_CONFUSION_CELLS
        || batch.bins() >= MAX_BINS) {
      open.remove(key);
      receiver.accept(key, batch.build());
    }
  }

  /** Hands over the tallies that are still open. */
  void flush() {
    open.forEach((key, batch) -> receiver.accept(key, batch.build()));
    open.clear();
  }
}
