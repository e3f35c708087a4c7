package dev.discern.core.internal.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.linalg.Packed;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MomentSetTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, 1e9})
  void anySplitOrderAndMergeGivesTheBatchMoments(double level) {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      int p = 1 + random.nextInt(5);
      List<double[]> rows = new ArrayList<>();
      for (int n = 2 + random.nextInt(200); n > 0; n--) {
        rows.add(IntStream.range(0, p).mapToDouble(j -> level + random.nextGaussian()).toArray());
      }
      List<MomentSet> parts =
          new ArrayList<>(
              Stream.generate(() -> new MomentSet(p)).limit(1 + random.nextInt(8)).toList());
      Collections.shuffle(rows, random);
      rows.forEach(row -> parts.get(random.nextInt(parts.size())).add("c", row));
      while (parts.size() > 1) {
        MomentSet taken = parts.remove(random.nextInt(parts.size()));
        parts.get(random.nextInt(parts.size())).merge(taken);
      }
      Moments merged = parts.get(0).classes().get("c");
      assertThat(merged.rows()).isEqualTo(rows.size());
      // Two passes; subtracting the level first is exact.
      double[] mean =
          IntStream.range(0, p)
              .mapToDouble(
                  j -> rows.stream().mapToDouble(row -> row[j] - level).average().orElseThrow())
              .toArray();
      for (int i = 0; i < p; i++) {
        assertThat((merged.origin()[i] - level) + merged.offset()[i])
            .isCloseTo(mean[i], within(1e-12));
        for (int j = 0; j <= i; j++) {
          double sum = 0;
          for (double[] row : rows) {
            sum += (row[i] - level - mean[i]) * (row[j] - level - mean[j]);
          }
          assertThat(merged.scatter()[Packed.index(i, j)]).isCloseTo(sum, within(1e-10));
        }
      }
    }
  }
}
