package dev.discern.core.internal.stored;

import dev.discern.core.InputException;
import dev.discern.core.internal.binary.FormatException;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.columns.Design;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.fit.Fisher;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.learn.CandidateScore;
import dev.discern.core.internal.learn.FittedModel;
import dev.discern.core.internal.learn.ModelNotes;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.linalg.SingularException;
import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import java.time.Instant;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A classifier with the statistics and settings that made it. Only those are stored: reading a
 * model fits it again, and golden files hold that fit to its posteriors. Immutable.
 */
public final class TrainedModel {
  /**
   * What identifies a model, apart from what it has learned.
   *
   * @param estimator the formulas that it was first fitted with, and is always fitted with again
   */
  record Provenance(
      long version, Instant created, Settings settings, FitOptions.Estimator estimator) {}

  private final Provenance provenance;
  private final LearningPlan plan;
  private final SufficientStatistics statistics;
  private final FittedModel fit;
  private final BitSet flippedAxes;
  private @Nullable MomentSet moments;
  private @Nullable MomentSet recentMoments;
  private @Nullable Fisher fisher;
  private @Nullable List<String> notes;

  /**
   * Takes over the statistics. Throws {@link InputException} if no model can be fitted.
   *
   * @param candidateScores the weights of a blend
   * @param flippedAxes which of Fisher's axes to turn round
   */
  TrainedModel(
      Provenance given,
      SufficientStatistics statistics,
      List<CandidateScore> candidateScores,
      BitSet flippedAxes) {
    provenance =
        new Provenance(
            given.version,
            given.created,
            Settings.of(given.settings.provenance()),
            given.estimator);
    LearningPlan planned = ModelSettings.plan(given.settings);
    plan = planned.withOptions(planned.options().withEstimator(given.estimator));
    if (candidateScores.stream().anyMatch(one -> !Double.isFinite(one.weight()))) {
      throw new FormatException("The model is damaged: its weights are not finite");
    }
    this.statistics = statistics.follow(plan).prepareToPublish(plan);
    try {
      fit = FittedModel.of(statistics, plan, candidateScores);
    } catch (SingularException | org.apache.commons.math3.exception.MathIllegalStateException e) {
      throw new FormatException("The model is damaged: a scatter matrix is not that of any rows");
    }
    this.flippedAxes = flippedAxes;
  }

  /** A model of moments whose columns are the numbers of the features' rows. */
  public static TrainedModel fit(long version, MomentSet moments, Settings settings) {
    return fit(
        version,
        SufficientStatistics.ofNumbers(FeatureSettings.features(settings), moments),
        List.of(),
        settings,
        null);
  }

  /**
   * Takes over the statistics.
   *
   * @param previous a model whose Fisher axes this one's should point like
   */
  public static TrainedModel fit(
      long version,
      SufficientStatistics statistics,
      List<CandidateScore> candidateScores,
      Settings settings,
      @Nullable TrainedModel previous) {
    Provenance provenance =
        new Provenance(
            version,
            Instant.ofEpochMilli(System.currentTimeMillis()),
            settings,
            ModelSettings.options(settings).estimator());
    TrainedModel model = new TrainedModel(provenance, statistics, candidateScores, new BitSet());
    if (previous != null) {
      Map<String, Integer> places = new HashMap<>();
      List<String> earlier = previous.design().names();
      IntStream.range(0, earlier.size()).forEach(j -> places.put(earlier.get(j), j));
      int[] earlierColumns =
          model.design().names().stream().mapToInt(name -> places.getOrDefault(name, -1)).toArray();
      model.flippedAxes.or(model.fisher().flipsToMatch(previous.fisher(), earlierColumns));
      model.fisher().flip(model.flippedAxes);
    }
    return model;
  }

  /** The same statistics fitted with other settings, which must have the same features. */
  public TrainedModel with(Settings other) {
    if (!FeatureSettings.features(other).equals(features())) {
      throw new InputException(
          "The model was fitted on the features '"
              + features()
              + "'; to change them, fit it again");
    }
    return new TrainedModel(
        new Provenance(version(), created(), other, estimator()),
        statistics.copy(),
        candidateScores(),
        flippedAxes);
  }

  public long version() {
    return provenance.version;
  }

  public Instant created() {
    return provenance.created;
  }

  /** The settings that shaped the model, without those of topics or connections. */
  public Settings settings() {
    return provenance.settings;
  }

  FitOptions.Estimator estimator() {
    return provenance.estimator;
  }

  public String kind() {
    return settings().get(ModelSettings.KIND);
  }

  public LearningPlan plan() {
    return plan;
  }

  public Features features() {
    return plan.features();
  }

  /** The columns of {@link #moments} and {@link #fisher}. */
  public Design design() {
    return fit.design();
  }

  public SufficientStatistics statistics() {
    return statistics;
  }

  /** The moments of every row, with equal weights. */
  public synchronized MomentSet moments() {
    if (moments == null) {
      moments = design().moments(statistics.all());
    }
    return moments;
  }

  /** The moments that describe the classes as they are now. */
  public synchronized MomentSet recentMoments() {
    if (recentMoments == null) {
      recentMoments = design().moments(statistics.gaussian().moments(plan.describing()));
    }
    return recentMoments;
  }

  public long examples() {
    return statistics.all().rows();
  }

  public FittedModel fitted() {
    return fit;
  }

  public Classifier classifier() {
    return fit.classifier();
  }

  public List<CandidateScore> candidateScores() {
    return fit.candidateScores();
  }

  public synchronized Fisher fisher() {
    if (fisher == null) {
      fisher = Fisher.of(recentMoments(), estimator()).flip(flippedAxes);
    }
    return fisher;
  }

  /** What was awkward about the data, and what was done about it. The warnings come first. */
  public synchronized List<String> notes() {
    if (notes == null) {
      notes = ModelNotes.of(statistics, plan, design());
    }
    return notes;
  }

  /** The notes that point to a probable fault in the data. */
  public List<String> warnings() {
    return ModelNotes.warnings(statistics, plan);
  }

  BitSet flippedAxes() {
    return flippedAxes;
  }
}
