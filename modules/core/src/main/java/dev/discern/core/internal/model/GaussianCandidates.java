package dev.discern.core.internal.model;

import dev.discern.core.internal.columns.Design;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.moments.Frame;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Candidates that give each class a Gaussian or Student t density in the columns of a design. */
public final class GaussianCandidates implements Candidates {
  /** How many numbers the densities for patterns of missing features may hold together. */
  private static final long MARGINAL_BUDGET = 2_000_000;

  /** What a pattern costs beyond its matrices, in numbers. */
  private static final long PATTERN_OVERHEAD = 500;

  private final Design design;
  private final Frame frame;
  private final List<Member> members;
  private final List<Gaussians> densities;

  /**
   * @param densities one for each member, in the columns of the frame
   */
  public GaussianCandidates(
      Design design, Frame frame, List<Member> members, List<Gaussians> densities) {
    this.design = design;
    this.frame = frame;
    this.members = members;
    this.densities = densities;
  }

  Features features() {
    return design.features();
  }

  @Override
  public List<Member> members() {
    return members;
  }

  @Override
  public long size() {
    long size = 0;
    for (Gaussians one : densities) {
      size += one.size();
    }
    return size;
  }

  @Override
  public DensityScorer scorer() {
    return new DensityScorer();
  }

  /** If the first member is linear: class k's coefficient for each column, then its intercept. */
  double @Nullable [] linearForm(int k) {
    double[] centred = densities.get(0).linearForm(k);
    if (centred == null) {
      return null;
    }
    int width = design.names().size();
    double[] form = new double[width + 1];
    form[width] = centred[frame.dimension()];
    for (int i = 0; i < frame.dimension(); i++) {
      form[frame.columns()[i]] = centred[i];
      form[width] -= centred[i] * frame.centre()[i];
    }
    return form;
  }

  /** The densities of some of the frame's columns, with room to score in. */
  private final class Marginal {
    /** The positions of the kept columns in the frame; null if all are kept. */
    private final int @Nullable [] kept;

    private final Frame columns;
    private final @Nullable Gaussians[] fitted = new Gaussians[densities.size()];
    private final Map<Integer, GaussianContributions> explained = new HashMap<>();
    private final Gaussians.Point point;

    Marginal(int @Nullable [] kept) {
      this.kept = kept;
      columns = kept == null ? frame : frame.keep(kept);
      point = new Gaussians.Point(columns.dimension(), densities.get(0).classes());
    }

    GaussianContributions contributions(int member) {
      return explained.computeIfAbsent(member, unused -> new GaussianContributions(of(member)));
    }

    Gaussians of(int member) {
      Gaussians found = fitted[member];
      if (found == null) {
        found = kept == null ? densities.get(member) : densities.get(member).marginal(kept);
        fitted[member] = found;
      }
      return found;
    }
  }

  /** Scores a row on the columns that it has, without allocating if it has them all. */
  public final class DensityScorer implements RowScorer {
    private final Design.Encoder encoder = design.encoder();
    private final Marginal whole = new Marginal(null);
    private final Map<BitSet, Marginal> marginals = new HashMap<>();
    private Marginal current = whole;
    private double[] columns = {};

    /** The name of the feature of each of the design's columns, once a row has been explained. */
    private List<String> columnFeatures = List.of();

    private DensityScorer() {}

    @Override
    public void read(Row row) {
      double[] encoded = encoder.encode(row);
      read(encoded, encoder.hadUnknownGaps());
    }

    void read(double[] point, boolean mayHaveNaN) {
      columns = point;
      current = mayHaveNaN ? marginal() : whole;
      current.point.set(current.columns, columns);
    }

    private Marginal marginal() {
      BitSet present = new BitSet();
      for (int i = 0; i < frame.dimension(); i++) {
        present.set(i, !Double.isNaN(columns[frame.columns()[i]]));
      }
      if (present.cardinality() == frame.dimension()) {
        return whole;
      }
      if (marginals.size() * (size() + PATTERN_OVERHEAD) > MARGINAL_BUDGET
          && !marginals.containsKey(present)) {
        marginals.clear();
      }
      return marginals.computeIfAbsent(present, kept -> new Marginal(kept.stream().toArray()));
    }

    @Override
    public void logLikelihoods(int member, double[] out) {
      current.of(member).logDensities(current.point, out);
    }

    @Override
    public void contributions(int member, int a, int b, ObjDoubleConsumer<String> parts) {
      if (columnFeatures.isEmpty()) {
        columnFeatures = design.columns().stream().map(column -> column.feature().name()).toList();
      }
      double[] byColumn = current.contributions(member).of(current.point.x, a, b);
      for (int i = 0; i < byColumn.length; i++) {
        parts.accept(columnFeatures.get(current.columns.columns()[i]), byColumn[i]);
      }
    }

    void squaredDistances(int member, double[] out) {
      current.of(member).squaredDistances(current.point, out);
    }

    /** The last row in the design's columns. */
    double[] columns() {
      return columns;
    }

    /** How many columns the last row was scored on. */
    int dimension() {
      return current.point.x.length;
    }
  }
}
