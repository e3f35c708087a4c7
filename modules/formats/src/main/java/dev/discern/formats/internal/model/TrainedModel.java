package dev.discern.formats.internal.model;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.fit.Fisher;
import dev.discern.core.internal.fit.Notes;
import dev.discern.core.internal.learn.Fit;
import dev.discern.core.internal.learn.Knowledge;
import dev.discern.core.internal.learn.Plan;
import dev.discern.core.internal.learn.Standing;
import dev.discern.core.internal.linalg.SingularException;
import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.binary.FormatException;
import dev.discern.formats.internal.settings.ModelSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.time.Instant;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A classifier with the knowledge and settings that made it. Only those are stored: reading a model
 * fits it again, and golden files hold that fit to its posteriors. Immutable.
 */
public final class TrainedModel {
  private final long version;
  private final Instant created;
  private final Settings settings;
  private final Plan plan;
  private final Knowledge knowledge;
  private final Fit fit;
  private final BitSet turns;
  private @Nullable Fisher fisher;
  private @Nullable List<String> notes;

  /**
   * Takes over the knowledge. Throws {@link InputException} if no model can be fitted.
   *
   * @param standings the weights of a blend
   * @param turns which of Fisher's axes to turn round
   */
  TrainedModel(
      long version,
      Instant created,
      Settings settings,
      Knowledge knowledge,
      List<Standing> standings,
      BitSet turns) {
    this.version = version;
    this.created = created;
    this.settings = Settings.of(settings.provenance());
    this.plan = ModelSettings.plan(settings);
    if (plan.columns().size() != knowledge.all().dimension()
        || standings.stream().anyMatch(one -> !Double.isFinite(one.weight()))) {
      throw new FormatException(
          "The model is damaged: its moments or weights do not match its features");
    }
    this.knowledge = knowledge.follow(plan);
    try {
      this.fit = Fit.of(knowledge, plan, standings);
    } catch (SingularException | org.apache.commons.math3.exception.MathIllegalStateException e) {
      throw new FormatException("The model is damaged: a scatter matrix is not that of any rows");
    }
    this.turns = turns;
  }

  /** A model of rows with equal weights. */
  public static TrainedModel fit(long version, MomentSet moments, Settings settings) {
    return fit(version, Knowledge.of(moments), List.of(), settings, null);
  }

  /**
   * @param previous a model whose Fisher axes this one's should point like
   */
  public static TrainedModel fit(
      long version,
      Knowledge knowledge,
      List<Standing> standings,
      Settings settings,
      @Nullable TrainedModel previous) {
    TrainedModel model =
        new TrainedModel(
            version,
            Instant.ofEpochMilli(System.currentTimeMillis()),
            settings,
            knowledge,
            standings,
            new BitSet());
    if (previous != null) {
      model.turns.or(model.fisher().turnsToMatch(previous.fisher()));
      model.fisher().turn(model.turns);
    }
    return model;
  }

  /** The same knowledge fitted with other settings, which must have the same features. */
  public TrainedModel with(Settings other) {
    if (!RecordSettings.features(other).signature().equals(features().signature())) {
      throw new InputException(
          "The model was fitted on the features '"
              + features().signature()
              + "'; to change them, fit it again");
    }
    return new TrainedModel(version, created, other, knowledge.copy(), standings(), turns);
  }

  public long version() {
    return version;
  }

  public Instant created() {
    return created;
  }

  /** Those that shape a model. */
  public Settings settings() {
    return settings;
  }

  public String kind() {
    return settings.get(ModelSettings.KIND);
  }

  public Plan plan() {
    return plan;
  }

  public Features features() {
    return RecordSettings.features(settings);
  }

  public Knowledge knowledge() {
    return knowledge;
  }

  /** Of every row, with equal weights. */
  public MomentSet moments() {
    return knowledge.all();
  }

  /** The moments that describe the classes as they are now. */
  public MomentSet recentMoments() {
    return knowledge.moments(plan.describing());
  }

  public long examples() {
    return knowledge.all().rows();
  }

  public Fit fitted() {
    return fit;
  }

  public Classifier classifier() {
    return fit.classifier();
  }

  public List<Standing> standings() {
    return fit.standings();
  }

  public synchronized Fisher fisher() {
    if (fisher == null) {
      fisher = Fisher.of(recentMoments()).turn(turns);
    }
    return fisher;
  }

  /** What was done about awkward data. */
  public synchronized List<String> notes() {
    if (notes == null) {
      notes = Notes.of(knowledge.all(), plan.columns(), plan.options());
    }
    return notes;
  }

  BitSet turns() {
    return turns;
  }
}
