package dev.discern.system;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.testing.Csv;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** A test class with a real broker of its own. */
public abstract class OnBroker {
  @TempDir protected static Path folder;
  protected static TestBroker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = TestBroker.start(folder.resolve("broker"));
  }

  @AfterAll
  static void stopBroker() throws Exception {
    if (broker != null) {
      broker.close();
    }
  }

  /** Settings for a pipeline on the data's features, with more given as key, value, key, value. */
  protected static Settings settings(String name, Csv data, String... more) {
    Map<String, String> values =
        new HashMap<>(
            Map.of(
                "name",
                name,
                "features",
                String.join(",", data.columns()),
                "refit.interval",
                "200ms",
                "state.dir",
                folder.resolve(name).toString(),
                "http.port",
                "0"));
    for (int i = 0; i < more.length; i += 2) {
      values.put(more[i], more[i + 1]);
    }
    return broker.connect(Settings.of(values));
  }

  /** The same settings for another instance on this machine. */
  public static Settings elsewhere(Settings settings) {
    return settings.with(
        PipelineSettings.STATE_DIR, settings.get(PipelineSettings.STATE_DIR) + "-other");
  }

  protected static Csv slice(Csv data, int from, int to) {
    return new Csv(data.columns(), data.rows().subList(from, to), data.labels().subList(from, to));
  }
}
