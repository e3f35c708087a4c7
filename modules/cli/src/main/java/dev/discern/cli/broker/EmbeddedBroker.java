package dev.discern.cli.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.cli.command.Ports;
import dev.discern.core.internal.settings.Settings;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A one-node Apache Kafka cluster inside this JVM, on loopback. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final KafkaRaftServer server;
  private final String address;

  private EmbeddedBroker(KafkaRaftServer server, String address) {
    this.server = server;
    this.address = address;
  }

  /** Starts on the port, or for 0 on a free one, with the data that the folder already holds. */
  public static EmbeddedBroker start(int port, Path dir) throws Exception {
    return start(port, dir, Map.of(), List.of());
  }

  /**
   * @param extra broker settings over the defaults. The listeners are called CLIENTS and
   *     CONTROLLER, whichever protocols {@code listener.security.protocol.map} gives them.
   * @param users SCRAM credentials for a new folder, as {@code kafka-storage --add-scram} takes
   *     them
   */
  public static EmbeddedBroker start(
      int port, Path dir, Map<String, String> extra, List<String> users) throws Exception {
    String address = HOST + ":" + Ports.free(HOST, port);
    String controller = HOST + ":" + Ports.free(HOST, 0);
    String folder = Files.createDirectories(dir).toAbsolutePath().toString();
    if (!Files.exists(dir.resolve("meta.properties"))) {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(1)
          .setClusterId(Uuid.randomUuid().toString())
          .addDirectory(folder)
          .setMetadataLogDirectory(folder)
          .setControllerListenerName("CONTROLLER")
          .setScramArguments(users)
          .run();
    }
    Properties config = new Properties();
    config.put("process.roles", "broker,controller");
    config.put("node.id", "1");
    config.put("log.dirs", folder);
    config.put("listeners", "CLIENTS://" + address + ",CONTROLLER://" + controller);
    config.put("listener.security.protocol.map", "CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT");
    config.put("inter.broker.listener.name", "CLIENTS");
    config.put("controller.listener.names", "CONTROLLER");
    config.put("controller.quorum.voters", "1@" + controller);
    config.put("group.initial.rebalance.delay.ms", "0");
    config.put("num.partitions", "4");
    config.put("log.cleaner.dedupe.buffer.size", String.valueOf(8 << 20));
    // Linux reads ahead through an index at its first write. With the default of 10 MiB, a
    // pipeline's partitions can fill a gigabyte of page cache, and stall its first seconds.
    config.put("log.index.size.max.bytes", String.valueOf(256 << 10));
    for (String one :
        List.of(
            "offsets.topic.replication.factor",
            "offsets.topic.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr",
            "transaction.state.log.num.partitions")) {
      config.put(one, "1");
    }
    config.putAll(extra);
    KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
    server.startup();
    return new EmbeddedBroker(server, address);
  }

  public String bootstrapServers() {
    return address;
  }

  /** The settings, pointed at this broker. */
  public Settings connect(Settings settings) {
    return settings.with(Map.of("kafka.bootstrap.servers", address));
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }
}
