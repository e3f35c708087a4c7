package dev.discern.cli.report;

import dev.discern.cli.report.Section.Table;
import dev.discern.core.internal.describe.Anova;
import dev.discern.core.internal.describe.BoxM;
import dev.discern.core.internal.describe.Description;
import dev.discern.core.internal.describe.FTest;
import dev.discern.core.internal.describe.Hotelling;
import dev.discern.core.internal.describe.Selection;
import dev.discern.core.internal.describe.Wilks;
import dev.discern.core.internal.fit.Fisher;
import dev.discern.core.internal.moments.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The sections that describe the training rows. */
final class Descriptions {
  static final String NO_F = "A feature that does not vary within any class has no F.";

  private static final int MOST_MEANS = 10;
  private static final int MOST_AXES = 3;

  private final Analysis analysis;
  private final Description description;
  private final List<String> features;
  private final List<String> classes;
  private final List<Integer> ranking;

  private Descriptions(Analysis analysis) {
    this.analysis = analysis;
    description = analysis.description();
    features = analysis.features();
    classes = analysis.classes();
    ranking = description.ranking();
  }

  static List<Section> of(Analysis analysis) {
    Descriptions sections = new Descriptions(analysis);
    return List.of(
        sections.classes(), sections.tests(), sections.features(), sections.discriminants());
  }

  private Section classes() {
    List<Moments> moments = List.copyOf(analysis.moments().classes().values());
    double[] priors = analysis.priors();
    List<double[]> means = moments.stream().limit(MOST_MEANS).map(Moments::mean).toList();
    return new Section(
        "Classes",
        List.of(),
        List.of(
            Table.of(
                "Sizes",
                List.of("Class", "Rows", "Prior"),
                classes.size(),
                k ->
                    List.of(
                        classes.get(k),
                        Long.toString(moments.get(k).rows()),
                        Words.fixed(priors[k]))),
            Table.of(
                classes.size() > MOST_MEANS
                    ? "Means of the first " + MOST_MEANS + " classes"
                    : "Means",
                Section.cells(Stream.of("Feature"), classes.stream().limit(MOST_MEANS)),
                features.size(),
                i ->
                    Section.cells(
                        Stream.of(features.get(ranking.get(i))),
                        means.stream().map(mean -> Words.number(mean[ranking.get(i)]))))));
  }

  private Section tests() {
    List<String> said = new ArrayList<>();
    Wilks wilks = description.wilks().value();
    if (wilks == null) {
      said.add(
          "Wilks' Λ, Hotelling's T² and Box's M are not available. "
              + description.wilks().reason());
    } else {
      FTest test = wilks.test();
      said.add(
          "Equal means: Wilks' Λ = %s, Rao's F = %s on %s and %s degrees of freedom, %s."
              .formatted(
                  Words.number(wilks.lambda()),
                  Words.number(test.f()),
                  Words.freedom(test.df1()),
                  Words.freedom(test.df2()),
                  Words.pIs(test.p())));
      BoxM box = description.boxM().value();
      said.add(
          box == null
              ? "Equal covariances: Box's M is not available. " + description.boxM().reason()
              : "Equal covariances: Box's M = %s, χ² = %s on %s degrees of freedom, %s."
                  .formatted(
                      Words.number(box.m()),
                      Words.number(box.chiSquare()),
                      Words.freedom(box.df()),
                      Words.pIs(box.p())));
    }
    if (!description.leftOut().isEmpty()) {
      said.add(
          "These tests leave out what is constant within the classes or follows from other features: "
              + Words.list(description.leftOut())
              + ".");
    }
    List<Table> tables = new ArrayList<>();
    List<Hotelling> pairs = description.pairs().value();
    if (pairs != null) {
      long all = classes.size() * (classes.size() - 1L) / 2;
      if (pairs.size() < all) {
        said.add(
            "Only the closest %d of %s are tested."
                .formatted(pairs.size(), Words.count(all, "pair")));
      }
      if (pairs.stream().anyMatch(pair -> !pair.ownCovariance())) {
        said.add(
            "A pair marked * is tested with the covariance pooled from all classes instead of its own two.");
      }
      tables.add(
          Table.of(
              "Hotelling's T², closest pair first",
              List.of("Pair", "Separation", "D²", "T²", "F", "df1", "df2", "p"),
              pairs.size(),
              i -> pair(pairs.get(i))));
    }
    return new Section("Tests", said, tables);
  }

  private static List<String> pair(Hotelling pair) {
    FTest test = pair.test();
    return List.of(
        (pair.ownCovariance() ? "" : "* ") + pair.first() + " and " + pair.second(),
        Words.number(pair.separation()),
        Words.number(pair.squaredDistance()),
        Words.number(pair.tSquared()),
        Words.number(test.f()),
        Words.freedom(test.df1()),
        Words.freedom(test.df2()),
        Words.p(test.p()));
  }

  private Section features() {
    List<Selection.Step> steps = description.selection();
    List<String> said =
        new ArrayList<>(
            List.of(
                "Each step of the selection takes the best feature that is left, so its p-value is too small. The findings keep features while p times the number left is below 0.05."));
    if (description.anova().stream().anyMatch(one -> !one.testable())) {
      said.add(NO_F);
    }
    return new Section(
        "Features",
        said,
        List.of(
            Table.of(
                "One-way ANOVA",
                List.of("Feature", "Variance explained", "F", "p"),
                features.size(),
                i -> {
                  Anova one = description.anova().get(ranking.get(i));
                  return List.of(
                      features.get(ranking.get(i)),
                      Words.percent(one.explained()),
                      Words.number(one.f()),
                      Words.p(one.p()));
                }),
            Table.of(
                "Forward selection",
                List.of("Feature added", "Wilks' Λ", "F to enter", "p"),
                steps.size(),
                i -> {
                  Selection.Step step = steps.get(i);
                  return List.of(
                      features.get(step.feature()),
                      Words.number(step.lambda()),
                      Words.number(step.test().f()),
                      Words.p(step.test().p()));
                })));
  }

  private Section discriminants() {
    Fisher fisher = description.fisher();
    String title = "Fisher's discriminants";
    if (fisher.count() == 0) {
      return new Section(
          title, List.of("There are none, since every feature is constant."), List.of());
    }
    List<String> said = new ArrayList<>();
    if (description.regularised()) {
      said.add("The pooled covariance is singular, so these rest on a shrunk one.");
    }
    Description.CutOffs cutOffs = description.cutOffs();
    if (cutOffs != null) {
      said.add(
          "The cut-off on LD1 is %s at the midpoint of the centroids, or %s weighted by class size."
              .formatted(Words.fixed(cutOffs.midpoint()), Words.fixed(cutOffs.sizeWeighted())));
    }
    int shown = Math.min(MOST_AXES, fisher.count());
    List<String> axes = IntStream.rangeClosed(1, shown).mapToObj(h -> "LD" + h).toList();
    List<double[]> columns =
        Stream.concat(
                IntStream.range(0, shown).mapToObj(fisher::coefficients),
                IntStream.range(0, shown).mapToObj(fisher::standardisedCoefficients))
            .toList();
    return new Section(
        title,
        said,
        List.of(
            Table.of(
                "Strength",
                List.of("Axis", "Eigenvalue", "Proportion of trace", "Canonical correlation"),
                fisher.count(),
                h ->
                    List.of(
                        "LD" + (h + 1),
                        Words.number(fisher.eigenvalues()[h]),
                        Words.number(fisher.proportionOfTrace()[h]),
                        Words.fixed(fisher.canonicalCorrelations()[h]))),
            Table.of(
                "Coefficients, raw and standardised",
                Section.cells(
                    Stream.of("Feature"),
                    Stream.concat(axes.stream(), axes.stream().map(axis -> axis + " std."))),
                features.size(),
                i ->
                    Section.cells(
                        Stream.of(features.get(ranking.get(i))),
                        columns.stream().map(column -> Words.number(column[ranking.get(i)])))),
            Table.of(
                "Centroids",
                Section.cells(Stream.of("Class"), axes.stream()),
                classes.size(),
                k ->
                    Section.cells(
                        Stream.of(classes.get(k)),
                        Arrays.stream(fisher.centroid(k), 0, shown).mapToObj(Words::fixed)))));
  }
}
