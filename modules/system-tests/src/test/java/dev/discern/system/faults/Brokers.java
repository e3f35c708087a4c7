package dev.discern.system.faults;

import static java.util.stream.Collectors.joining;

import dev.discern.system.Jvm;
import dev.discern.system.TestPorts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;

/**
 * A Kafka cluster on loopback. Each node is broker and controller, and has a copy of all topics.
 */
final class Brokers implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final Path folder;
  private final int count;
  private final Map<String, String> settings;
  private final String clusterId = Uuid.randomUuid().toString();
  private final List<Integer> ports;
  private final Map<Integer, Jvm> running = new HashMap<>();

  Brokers(Path folder, int count, Map<String, String> settings) {
    this.folder = folder;
    this.count = count;
    this.settings = settings;
    ports = Stream.generate(TestPorts::reserve).limit(2L * count).toList();
  }

  List<Integer> ids() {
    return IntStream.rangeClosed(1, count).boxed().toList();
  }

  String servers() {
    return ids().stream().map(id -> HOST + ":" + port(id)).collect(joining(","));
  }

  void start(int id) throws IOException {
    Map<String, Object> config = new HashMap<>(settings);
    config.put("node.id", id);
    config.put(
        "listeners", "CLIENTS://" + HOST + ":" + port(id) + ",CONTROLLER://" + controller(id));
    config.put(
        "controller.quorum.voters",
        ids().stream().map(one -> one + "@" + controller(one)).collect(joining(",")));
    for (String topics : List.of("default", "offsets.topic", "transaction.state.log")) {
      config.put(topics + ".replication.factor", count);
    }
    config.put("min.insync.replicas", count / 2 + 1);
    config.put("transaction.state.log.min.isr", count / 2 + 1);
    List<String> words =
        new ArrayList<>(List.of("" + port(id), "" + folder.resolve("broker-" + id), clusterId));
    config.forEach((key, value) -> words.add(key + "=" + value));
    words.addAll(Rig.LOGGING);
    running.put(id, new Jvm(BrokerNode.class, folder.resolve("broker-" + id + ".log"), words));
  }

  boolean haveStarted() throws IOException {
    for (Jvm jvm : running.values()) {
      if (!jvm.output().contains(BrokerNode.STARTED)) {
        return false;
      }
    }
    return true;
  }

  boolean areAlive() {
    return running.values().stream().allMatch(Jvm::isAlive);
  }

  Jvm jvm(int id) {
    return running.get(id);
  }

  void kill(int id) {
    running.remove(id).kill();
  }

  void stop(int id) throws Exception {
    Jvm jvm = running.remove(id);
    jvm.signal("TERM");
    jvm.exitCode();
  }

  private int port(int id) {
    return ports.get(id - 1);
  }

  private String controller(int id) {
    return HOST + ":" + ports.get(count + id - 1);
  }

  @Override
  public void close() {
    running.values().forEach(Jvm::kill);
  }
}
