package dev.discern.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.Catalogue;
import dev.discern.testing.Invocation;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** One version of Discern: a {@link Release}, or the code under test. */
interface Build {
  Build TODAY =
      new Build() {
        @Override
        public String classPath() {
          return System.getProperty("java.class.path");
        }

        @Override
        public Invocation invoke(Object... words) {
          return Invocation.of(words);
        }

        @Override
        public Map<String, String> settingDefaults() {
          Map<String, String> defaults = new TreeMap<>();
          Catalogue.all().forEach(setting -> defaults.put(setting.key(), setting.fallback()));
          return defaults;
        }

        @Override
        public String toString() {
          return "today";
        }
      };

  String classPath();

  /** Runs a command inside the test's JVM. */
  Invocation invoke(Object... words);

  /** Every setting's key, with its default as a user would write it. */
  Map<String, String> settingDefaults();

  /** The standard output of a command that must succeed. */
  default String output(Object... words) {
    Invocation result = invoke(words);
    assertThat(result.exit()).as("%s %s: %s", this, Arrays.asList(words), result.err()).isZero();
    return result.out();
  }
}
