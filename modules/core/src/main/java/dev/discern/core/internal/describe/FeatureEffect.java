package dev.discern.core.internal.describe;

import dev.discern.core.internal.moments.MomentSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far the classes differ in one of the user's features, taken alone.
 *
 * @param explained 1 − Wilks' Λ of its columns. For a single column that is η², the share of its
 *     variance that lies between the classes.
 * @param test null if the feature does not vary within any class
 * @param separates whether one of its columns is constant within each class, and differs between
 *     them
 */
public record FeatureEffect(
    String name, double explained, @Nullable FTest test, boolean separates) {
  /** The effect of each group of columns. The set may be pooled or decayed. */
  public static List<FeatureEffect> of(MomentSet set, List<ColumnGroup> groups) {
    List<Anova> anova = Anova.of(set);
    PartialWilks wilks = null;
    List<FeatureEffect> effects = new ArrayList<>();
    for (ColumnGroup group : groups) {
      boolean separates = Arrays.stream(group.columns()).anyMatch(j -> anova.get(j).separates());
      if (group.columns().length == 1) {
        Anova one = anova.get(group.columns()[0]);
        effects.add(
            new FeatureEffect(
                group.name(),
                one.explained(),
                one.testable() ? new FTest(one.f(), one.df1(), one.df2()) : null,
                separates));
        continue;
      }
      wilks = wilks == null ? new PartialWilks(set) : wilks;
      PartialWilks.Gain gain = wilks.gain(group.columns());
      effects.add(
          new FeatureEffect(
              group.name(),
              separates ? 1 : gain == null ? 0 : 1 - gain.test().lambda(),
              gain == null ? null : gain.test().test(),
              separates));
    }
    return effects;
  }

  /** NaN without a test. */
  public double f() {
    return test == null ? Double.NaN : test.f();
  }

  /** NaN without a test. */
  public double p() {
    return test == null ? Double.NaN : test.p();
  }
}
