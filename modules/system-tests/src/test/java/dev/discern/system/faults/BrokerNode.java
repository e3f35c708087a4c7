package dev.discern.system.faults;

import dev.discern.cli.broker.EmbeddedBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.metadata.storage.Formatter;

/** The process of one broker. Its arguments are port, folder, cluster id and key=value settings. */
public final class BrokerNode {
  static final String STARTED = "Kafka is listening";

  private BrokerNode() {}

  public static void main(String[] words) throws Exception {
    Path folder = Files.createDirectories(Path.of(words[1]));
    Map<String, String> config = new HashMap<>();
    for (String setting : List.of(words).subList(3, words.length)) {
      config.put(setting.split("=", 2)[0], setting.split("=", 2)[1]);
    }
    if (!Files.exists(folder.resolve("meta.properties"))) {
      new Formatter()
          .setPrintStream(System.out)
          .setNodeId(Integer.parseInt(config.get("node.id")))
          .setClusterId(words[2])
          .addDirectory(folder.toString())
          .setMetadataLogDirectory(folder.toString())
          .setControllerListenerName("CONTROLLER")
          .run();
    }
    EmbeddedBroker broker =
        EmbeddedBroker.start(Integer.parseInt(words[0]), folder, config, List.of());
    Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
    System.out.println(STARTED);
    new CountDownLatch(1).await();
  }
}
