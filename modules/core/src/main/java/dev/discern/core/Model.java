package dev.discern.core;

import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowBuilder;
import dev.discern.core.internal.learn.FittedModel;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.stored.ModelFile;
import dev.discern.core.internal.stored.TrainedModel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A fitted classifier. Immutable, and safe to share among threads. */
public final class Model {
  private static final int MOST_IDLE = 8;

  /**
   * A builder and a scorer are costly to make and not thread-safe, so callers borrow them in turn.
   */
  private record Workspace(RowBuilder builder, Scorer scorer) {}

  private final FittedModel fit;
  private final List<String> notes;
  private final long version;
  private final Queue<Workspace> idle = new ArrayBlockingQueue<>(MOST_IDLE);

  Model(FittedModel fit, List<String> notes, long version) {
    this.fit = fit;
    this.notes = notes;
    this.version = version;
  }

  /**
   * Reads a model file, as {@code discern fit} and {@code discern model export} write it. The model
   * takes rows as the file's settings say, with their transforms, defaults and gaps.
   *
   * @throws InputException if the file cannot be read, or is no model
   */
  public static Model load(Path file) {
    TrainedModel stored = ModelFile.read(file);
    return new Model(stored.fitted(), stored.notes(), stored.version());
  }

  /** In the order of their names. */
  public List<String> classes() {
    return fit.classifier().classes();
  }

  /** What was awkward about the data, and what was done about it. */
  public List<String> notes() {
    return notes;
  }

  /**
   * Classifies a row.
   *
   * @throws InputException if the row has the wrong length, or a value that is not finite or over
   *     1e30. For a model that takes gaps, NaN is a gap.
   */
  public Prediction predict(double[] row) {
    return predictBuilt(builder -> JavaRows.of(builder, row, false));
  }

  /**
   * Classifies a row whose values are given by the names of their features. A name that is absent
   * or maps to null is a gap; other names are ignored.
   *
   * @throws InputException if a value does not suit its feature, or the model takes no gaps
   */
  public Prediction predictByName(Map<String, ? extends @Nullable Object> row) {
    return predictBuilt(builder -> JavaRows.of(builder, row, false));
  }

  private Prediction predictBuilt(Function<RowBuilder, Row> row) {
    Workspace workspace = idle.poll();
    if (workspace == null) {
      workspace = new Workspace(new RowBuilder(fit.design().features()), fit.classifier().scorer());
    }
    Scorer scorer = workspace.scorer;
    scorer.score(row.apply(workspace.builder));
    Map<String, Double> posteriors = new HashMap<>();
    for (int k = 0; k < classes().size(); k++) {
      posteriors.put(classes().get(k), scorer.posteriors()[k]);
    }
    Prediction prediction = new Prediction(scorer.label(), posteriors, version, scorer.abstained());
    idle.offer(workspace);
    return prediction;
  }
}
