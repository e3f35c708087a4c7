package dev.discern.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.discern.testing.Invocation;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitCommandTest {
  @Test
  void printsSettingsThatReadBackWithoutSecrets(@TempDir Path folder) throws IOException {
    Path data =
        Files.writeString(
            folder.resolve("rows.csv"),
            "ID;a,b;cup: size;kind\n" + "k;1,5;S;x\nl;2,5;L;y\n".repeat(2));
    Invocation init =
        Invocation.of(
            "init",
            data,
            "--label=KIND",
            "--set=model.kind=qda",
            "--set=kafka.bootstrap.servers=localhost:1",
            "--set=kafka.ssl.key.password=hunter2");
    Properties printed = new Properties();
    printed.load(new StringReader(init.out()));
    assertThat(printed)
        .containsOnly(
            entry("name", "discern"),
            entry("label.field", "kind"),
            entry("id.field", "ID"),
            entry("features", "a\\,b,cup: size"),
            entry("features.missing", "learn"),
            entry("feature.cup: size.type", "category"),
            entry("kafka.bootstrap.servers", "localhost:1"),
            entry("model.kind", "qda"),
            entry("model.half-life", "auto"));
    assertThat(init.err()).contains("kafka.ssl.key.password").doesNotContain("hunter2");
  }

  @Test
  void needsAFileOrATopicButNotBoth() {
    for (Invocation init :
        List.of(Invocation.of("init"), Invocation.of("init", "rows.csv", "--topic=orders"))) {
      assertThat(init.exit()).isEqualTo(2);
      assertThat(init.err()).contains("either a DATA file or a topic");
    }
  }
}
