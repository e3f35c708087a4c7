package dev.discern.cli.live;

import dev.discern.cli.broker.EmbeddedBroker;
import dev.discern.cli.command.BaseCommand;
import dev.discern.cli.command.Lifetime;
import dev.discern.cli.command.Ports;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.HttpServer;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import dev.discern.streams.internal.runtime.DiscernTopology;
import dev.discern.streams.internal.runtime.LocalState;
import dev.discern.streams.internal.topics.Topics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Learns from the labels topic and scores the observations topic.")
public final class RunCommand extends BaseCommand {
  @Option(
      names = "--embedded",
      description = "Start a broker too, on the port of kafka.bootstrap.servers.")
  private boolean embedded;

  @Override
  protected void run(Settings given) throws Exception {
    DiscernTopology.check(given); // Fails before anything starts, or waits for Kafka.
    Ports.checkHttp(given);
    try (Lifetime life = new Lifetime()) {
      try (EmbeddedBroker broker =
          embedded
              ? EmbeddedBroker.start(brokerPort(given), LocalState.root(given).resolve("broker"))
              : null) {
        Settings settings = broker == null ? given : broker.connect(given);
        if (Cluster.awaitAnswer(settings, life::lasts)) {
          serve(settings, life);
        }
      }
      say("Stopped."); // After a signal, the JVM may halt as soon as the lifetime is closed.
    }
  }

  private void serve(Settings settings, Lifetime life) throws Exception {
    try (Pipeline pipeline = Pipeline.start(settings);
        HttpServer http = new HttpServer(settings, pipeline)) {
      Topics topics = Topics.of(settings);
      say(
          "Learning from %s and scoring %s on %s; the dashboard is at %s"
              .formatted(
                  topics.labels(), topics.observations(), servers(settings), http.address()));
      life.waitFor(pipeline.stopped());
    }
  }

  private static String servers(Settings settings) {
    return String.valueOf(Clients.config(settings).get("bootstrap.servers"));
  }

  private static int brokerPort(Settings settings) {
    String servers = servers(settings);
    if (!servers.matches("(localhost|127\\.0\\.0\\.1):\\d{1,5}")) {
      throw new InputException(
          "--embedded needs kafka.bootstrap.servers=localhost:PORT, not " + servers);
    }
    return Integer.parseInt(servers.substring(servers.indexOf(':') + 1));
  }
}
