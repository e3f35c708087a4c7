package dev.discern.formats.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.testing.Golden;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredModelTest {
  @Test
  void readsVersionOneOfBothForms(@TempDir Path folder) throws IOException {
    MomentSet set = new MomentSet(1);
    for (double x : new double[] {1, 3, -1, -3}) {
      set.add(x > 0 ? "high" : "low", new double[] {x});
    }
    TrainedModel today = TrainedModel.fit(7, set, Settings.of(Map.of("features", "x")));
    Path file = folder.resolve("model.json");
    ModelFile.write(today, file);
    Files.write(file, Golden.bytes("model-v1.json", Files.readAllBytes(file)));
    for (TrainedModel stored :
        List.of(
            ModelFile.read(file),
            ModelCodec.decode(Golden.bytes("model-v1.bin", ModelCodec.encode(today))))) {
      assertThat(stored.version()).isEqualTo(7);
      Scorer scorer = stored.classifier().scorer();
      scorer.score(new double[] {1});
      assertThat(scorer.posteriors()[0]).isCloseTo(1 / (1 + Math.exp(-2)), within(1e-12));
    }
    Files.writeString(file, "{\"format\":2}");
    assertThatThrownBy(() -> ModelFile.read(file)).hasMessageContaining("model format 2");
  }
}
