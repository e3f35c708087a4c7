package dev.discern.core;

import dev.discern.core.internal.candidates.LearningClock;
import dev.discern.core.internal.candidates.LearningPlan;
import dev.discern.core.internal.candidates.TrainingRow;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.FeatureOptions;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.MissingPolicy;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.features.RowBuilder;
import dev.discern.core.internal.features.Times;
import dev.discern.core.internal.features.Transform;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.learn.SufficientStatistics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The count, mean and scatter of each class: all that a {@link Discriminant} needs. Moments
 * gathered apart merge into those of all the rows. Not thread-safe.
 */
public final class ClassMoments {
  final Features features;
  final SufficientStatistics statistics;
  private final RowBuilder builder;

  /**
   * Moments of numbers, all of which every row must have.
   *
   * @param features a name for each element of a row
   */
  public ClassMoments(List<String> features) {
    this(Features.numbers(features));
  }

  private ClassMoments(Features features) {
    this.features = features;
    // Keep a scatter matrix for each class at any width, since the rows may yet be fitted as QDA.
    statistics =
        SufficientStatistics.empty(
            LearningPlan.of(features, FitOptions.LDA.withKind(FitOptions.Kind.QDA)));
    builder = new RowBuilder(features);
  }

  /**
   * Moments of rows that may have gaps, each of which is evidence.
   *
   * @param numbers the names of the numeric features
   * @param categories the names of those whose levels are discovered from the rows
   * @param times the names of those that are used as time of day and day of week
   */
  public static ClassMoments withGaps(
      List<String> numbers, List<String> categories, List<String> times) {
    List<Features.Declaration> declared = new ArrayList<>();
    BiConsumer<String, Feature.Type> declare =
        (name, type) ->
            declared.add(
                new Features.Declaration(name, 0, FeatureOptions.of(type, Transform.NONE, null)));
    numbers.forEach(name -> declare.accept(name, Feature.Type.NUMBER));
    categories.forEach(name -> declare.accept(name, Feature.Type.CATEGORY));
    times.forEach(name -> declare.accept(name, Feature.Type.TIME));
    return new ClassMoments(new Features(declared, MissingPolicy.LEARN, Times.DateOrder.AUTO));
  }

  /**
   * Learns a row, and returns this.
   *
   * @throws InputException if the row has the wrong length, or a value that is not finite or over
   *     1e30. For moments {@linkplain #withGaps with gaps}, NaN is a gap.
   */
  public ClassMoments add(String label, double[] row) {
    return add(label, JavaRows.of(builder, row, true));
  }

  /**
   * Learns a row whose values are given by the names of their features, and returns this. A name
   * that is absent or maps to null is a gap; other names are ignored.
   *
   * @throws InputException if a value does not suit its feature
   */
  public ClassMoments addByName(String label, Map<String, ? extends @Nullable Object> row) {
    return add(label, JavaRows.of(builder, row, true));
  }

  private ClassMoments add(String label, Row row) {
    statistics.add(
        new TrainingRow(label, row.copy(), statistics.clock().added() + 1, LearningClock.UNSET, 0));
    return this;
  }

  /**
   * Learns the other's rows, and returns this.
   *
   * @throws InputException if it has other features
   */
  public ClassMoments merge(ClassMoments other) {
    if (!features.equals(other.features)) {
      throw new InputException(
          "Cannot merge moments of [" + other.features + "] into those of [" + features + "]");
    }
    statistics.merge(other.statistics.copy());
    return this;
  }

  public long rows() {
    return statistics.all().rows();
  }
}
