package dev.discern.streams.internal.models;

import static java.util.Objects.requireNonNull;

import dev.discern.core.InputException;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.LabelAliases;
import dev.discern.core.internal.fit.Fitter;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.records.FeatureSets;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The models that an instance serves, decoded once and shared by its threads. Decoding is a fit, so
 * it runs on an executor, and skips versions that are already out of date.
 */
public final class ModelCache {
  private static final Logger LOG = LoggerFactory.getLogger(ModelCache.class);

  private final Features features;
  private final String aliases;
  private final Executor decoder;
  private final ModelChunks chunks = new ModelChunks();
  private final NewClasses newClasses = new NewClasses();
  private final AtomicBoolean refreshDue = new AtomicBoolean();
  private final AtomicBoolean pinChanged = new AtomicBoolean();
  private volatile boolean loaded;
  private volatile @Nullable TrainedModel newest;
  private volatile @Nullable TrainedModel pinned;

  /** Why the newest model with features that these settings cannot go on from was skipped. */
  private volatile @Nullable InputException unsuitable;

  public ModelCache(Settings settings, Executor decoder) {
    features = FeatureSettings.features(settings);
    aliases = settings.text(RecordSettings.LABEL_ALIASES);
    this.decoder = decoder;
  }

  /** The pinned model, or else the newest. */
  public @Nullable TrainedModel serving() {
    TrainedModel pin = pinned;
    return pin != null ? pin : newest;
  }

  public @Nullable TrainedModel newest() {
    return newest;
  }

  public boolean isPinned() {
    return pinned != null;
  }

  /** The version of the newest model; 0 before the first. */
  public long version() {
    TrainedModel model = newest;
    return model == null ? 0 : model.version();
  }

  public NewClasses newClasses() {
    return newClasses;
  }

  public ModelChunks chunks() {
    return chunks;
  }

  /** Takes a record of the models topic, live or while it is read from its start. */
  public void accept(@Nullable String key, byte @Nullable [] value) {
    if (chunks.put(key, value)) {
      if (requireNonNull(key).startsWith(ModelChunks.PIN)) {
        pinChanged.set(true);
      }
      if (!refreshDue.getAndSet(true) && loaded) {
        decoder.execute(this::refreshOrReport);
      }
    }
  }

  /**
   * Decodes, on the caller's thread, what has been read so far. Later records go to the executor.
   */
  public void load() {
    if (!loaded) {
      synchronized (this) {
        refresh();
        loaded = true;
        refresh();
      }
    }
  }

  /** Refuses settings that do not suit what the pipeline has learned. */
  public void requireSuits(LearningPlan plan) {
    load();
    TrainedModel model = newest;
    InputException other = unsuitable;
    if (model == null && other != null) {
      throw other;
    }
    if (model != null && plan.options().pooledShare() < 1) {
      Fitter.requireOwnScatters(model.statistics().all());
    }
  }

  /**
   * Nobody waits for the executor, so even an error such as a full heap has to be reported here.
   */
  private void refreshOrReport() {
    try {
      refresh();
    } catch (RuntimeException | Error e) {
      LOG.error("A model could not be decoded; the last one goes on serving", e);
      chunks.countSkipped();
      pinChanged.set(true); // The next refresh tries the pin again.
    }
  }

  private synchronized void refresh() {
    refreshDue.set(false);
    if (pinChanged.getAndSet(false)) {
      TrainedModel pin = decode(ModelChunks.PIN);
      // While one pin replaces another, chunk by chunk, the old one goes on serving.
      pinned = pin != null || chunks.keys(ModelChunks.PIN).isEmpty() ? pin : pinned;
    }
    for (long version : chunks.versions()) {
      TrainedModel model = version > version() ? decode(String.valueOf(version)) : newest;
      if (model != null) {
        newest = model;
        return;
      }
    }
  }

  /**
   * Throws only for the first of the models that are unsuitable for one reason, so that the reason
   * is logged once.
   */
  private boolean suits(Features learned) {
    try {
      features.requireSuccessorOf(learned, "This pipeline");
      return true;
    } catch (InputException e) {
      InputException earlier = unsuitable;
      if (earlier != null && Objects.equals(earlier.getMessage(), e.getMessage())) {
        return false;
      }
      unsuitable = e;
      throw new InputException("it has other features", e);
    }
  }

  /** A model from before an alias was set, such as a pinned one, predicts by the new names too. */
  private TrainedModel withAliases(TrainedModel model) {
    Settings renaming = model.settings().with(RecordSettings.LABEL_ALIASES, aliases);
    LabelAliases names = renaming.get(RecordSettings.LABEL_ALIASES);
    List<String> classes = model.classifier().classes();
    List<String> renamed = classes.stream().map(names::apply).toList();
    return renamed.equals(classes) || Set.copyOf(renamed).size() < 2 ? model : model.with(renaming);
  }

  /**
   * The features of the kept models, which are those of the rows that were stored in their time.
   */
  public Set<Features> keptFeatures() {
    return Stream.concat(chunks.history().stream(), chunks.heading(ModelChunks.PIN).stream())
        .map(heading -> heading.settings().given())
        .distinct()
        .flatMap(given -> featuresOf(Settings.of(given)))
        .collect(Collectors.toSet());
  }

  private static Stream<Features> featuresOf(Settings settings) {
    try {
      return Stream.of(FeatureSettings.features(settings));
    } catch (InputException damaged) {
      return Stream.empty(); // The damage is reported when the model is decoded.
    }
  }

  /** Today's features, and those of the kept models. */
  public FeatureSets featureSets() {
    return new FeatureSets(
        features,
        checksum ->
            keptFeatures().stream()
                .filter(kept -> FeatureSets.checksum(kept) == checksum)
                .findAny()
                .orElse(null));
  }

  private @Nullable TrainedModel decode(String name) {
    try {
      byte[] whole = chunks.whole(name);
      if (whole == null) {
        return null;
      }
      ModelCodec.Heading heading = ModelCodec.heading(whole);
      if (!suits(FeatureSettings.features(heading.settings()))) {
        return null;
      }
      if (!name.equals(ModelChunks.PIN) && !name.equals(String.valueOf(heading.version()))) {
        throw new InputException("it holds version " + heading.version());
      }
      TrainedModel model = withAliases(ModelCodec.decode(whole));
      model.fisher(); // Computed here, so that no stream thread has to.
      return model;
    } catch (RuntimeException e) {
      chunks.discard(name, e);
      return null;
    }
  }
}
