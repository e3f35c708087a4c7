package dev.discern.system.operation;

import static dev.discern.system.Waiting.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.cli.live.Sender;
import dev.discern.cli.live.Watcher;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.Jvm;
import dev.discern.system.TestPorts;
import dev.discern.testing.Invocation;
import dev.discern.testing.Project;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A small pipeline's settings, and traffic for it. */
final class Flowers {
  static final byte[] SETOSA = "{\"length\":5.0,\"width\":3.4}".getBytes(UTF_8);

  private Flowers() {}

  static Settings settings(String name, Path folder) {
    return Settings.of(
        Map.of(
            "name",
            name,
            "features",
            "length,width",
            "topic.partitions",
            "2",
            "refit.interval",
            "100ms",
            "http.port",
            "" + TestPorts.reserve(),
            "state.dir",
            folder.resolve(name).toString()));
  }

  /** Runs a command in this JVM. */
  static Invocation invoke(Settings settings, String... words) {
    return Invocation.of(Jvm.words(settings, words).toArray());
  }

  /** Sends six whole examples. */
  static void train(Settings settings) {
    String file = Project.root().resolve("config/flowers.jsonl").toString();
    Invocation sent = invoke(settings, "send", file, "--to", "labels");
    assertThat(sent.exit()).as(sent.err()).isZero();
  }

  static void observe(Settings settings, String id, byte[] value) {
    try (Sender sender = new Sender(settings)) {
      sender.send(Topics.of(settings).observations(), id, value);
    }
  }

  /** The keys of the committed predictions, once the id is among them. */
  static List<String> predictedUpTo(Settings settings, String id) {
    List<String> keys = new ArrayList<>();
    try (Watcher watcher = new Watcher(settings, Topics.of(settings).predictions())) {
      patiently()
          .until(
              () -> {
                watcher.poll().forEach(record -> keys.add(record.key()));
                return keys.contains(id);
              });
    }
    return keys;
  }

  /** The answer of the instance with these settings: status, space, body. */
  static String get(Settings settings, String path) {
    return Jvm.get(Integer.parseInt(settings.given().get("http.port")), path);
  }
}
