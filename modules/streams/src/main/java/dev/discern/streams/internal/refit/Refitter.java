package dev.discern.streams.internal.refit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.model.ModelCodec;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.PipelineSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.state.Pieces;
import dev.discern.streams.internal.state.Snapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one task that merges the partitions' moments and publishes models. The fit runs on another
 * thread, so that a slow one neither stalls scoring nor outlasts a transaction.
 */
public final class Refitter extends ContextualProcessor<byte[], byte[], String, byte[]> {
  public static final String STORE = "refit";

  private static final Logger LOG = LoggerFactory.getLogger(Refitter.class);
  private static final String PUBLISHED = "published";
  private static final String INITIAL = "initial";
  private static final int KEPT_MODELS = 3;

  private record Fitted(long version, long rows, byte[] model) {}

  private final Settings settings;
  private final Features features;
  private final String provenance;
  private final long intervalMillis;
  private final ModelBoard board;
  private final byte @Nullable [] initial;
  private @Nullable CompletableFuture<@Nullable Fitted> running;
  private boolean changed;
  private long nextStart;
  private String lastProblem = "";

  /**
   * @param initial a {@link Snapshot} to start from
   */
  public Refitter(Settings settings, ModelBoard board, byte @Nullable [] initial) {
    this.settings = settings;
    this.features = RecordSettings.features(settings);
    this.provenance = settings.provenance().toString();
    this.intervalMillis = settings.get(PipelineSettings.REFIT_INTERVAL).toMillis();
    this.board = board;
    this.initial = initial;
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    super.init(context);
    running = null;
    changed = true;
    nextStart = 0;
    context.schedule(Duration.ofMillis(50), PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<byte[], byte[]> piece) {
    store().put(new String(piece.key(), UTF_8), piece.value());
    changed = true;
  }

  private void tick(long now) {
    if (running != null && running.isDone()) {
      finish(running, now);
      running = null;
    }
    if (running == null && changed && now >= nextStart) {
      changed = false;
      start(now);
    }
  }

  private void start(long now) {
    if (initial != null) {
      byte[] counted = Pieces.join(INITIAL, store()::get);
      if (counted == null) {
        store().putAll(Pieces.split(INITIAL, initial));
      } else if (nextStart == 0 && !Arrays.equals(counted, initial)) {
        LOG.warn("model.initial is ignored: this pipeline already started from another file");
      }
    }
    List<byte[]> snapshots = snapshots();
    if (!snapshots.isEmpty()) {
      Published last = published();
      long version = Math.max(last.version(), board.version()) + 1;
      running = CompletableFuture.supplyAsync(() -> fit(snapshots, last, version));
      nextStart = now + intervalMillis;
    }
  }

  /** Every partition's moments; none while one of them is half-way through arriving. */
  private List<byte[]> snapshots() {
    Set<String> names = new TreeSet<>();
    try (KeyValueIterator<String, byte[]> all = store().all()) {
      all.forEachRemaining(entry -> names.add(Pieces.name(entry.key)));
    }
    names.remove(Pieces.name(PUBLISHED));
    List<byte[]> snapshots = new ArrayList<>();
    for (String name : names) {
      byte[] snapshot = Pieces.join(name, store()::get);
      if (snapshot == null) {
        return List.of();
      }
      snapshots.add(snapshot);
    }
    return snapshots;
  }

  /** Null when the last model has the same rows and settings. */
  private @Nullable Fitted fit(List<byte[]> snapshots, Published last, long version) {
    MomentSet merged = new MomentSet(features.dimension());
    snapshots.forEach(snapshot -> merged.merge(Snapshot.decode(snapshot, features)));
    if (merged.rows() == last.rows() && provenance.equals(last.settings())) {
      return null;
    }
    return new Fitted(
        version, merged.rows(), ModelCodec.encode(TrainedModel.fit(version, merged, settings)));
  }

  private void finish(CompletableFuture<@Nullable Fitted> done, long now) {
    Fitted fitted;
    try {
      fitted = done.join();
    } catch (CompletionException e) {
      if (!(e.getCause() instanceof InputException)) {
        throw e;
      }
      String problem = String.valueOf(e.getCause().getMessage());
      if (!problem.equals(lastProblem)) {
        LOG.warn("No new model: {}", problem);
      }
      lastProblem = problem;
      return;
    }
    lastProblem = "";
    if (fitted != null) {
      publish(fitted, now);
    }
  }

  private void publish(Fitted fitted, long now) {
    List<KeyValue<String, byte[]>> pieces =
        Pieces.split(String.valueOf(fitted.version()), fitted.model());
    pieces.forEach(piece -> context().forward(new Record<>(piece.key, piece.value, now)));
    List<Integer> kept = new ArrayList<>(List.of(pieces.size()));
    Published last = published();
    for (int age = 0; age < last.pieces().size(); age++) {
      long version = last.version() - age;
      if (kept.size() < KEPT_MODELS && version == fitted.version() - kept.size()) {
        kept.add(last.pieces().get(age));
        continue;
      }
      for (int i = 0; i < last.pieces().get(age); i++) {
        context()
            .forward(new Record<String, byte[]>(Pieces.key(String.valueOf(version), i), null, now));
      }
    }
    store()
        .put(PUBLISHED, new Published(fitted.version(), fitted.rows(), provenance, kept).encode());
  }

  private Published published() {
    byte[] stored = store().get(PUBLISHED);
    return stored == null ? Published.NOTHING : Published.decode(stored);
  }

  private KeyValueStore<String, byte[]> store() {
    return context().getStateStore(STORE);
  }
}
