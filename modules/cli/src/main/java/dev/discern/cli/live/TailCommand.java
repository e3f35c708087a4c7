package dev.discern.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.cli.command.BaseCommand;
import dev.discern.cli.command.Lifetime;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.json.TimeFields;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "tail", description = "Prints a topic from its beginning and follows it.")
public final class TailCommand extends BaseCommand {
  @Parameters(
      paramLabel = "TOPIC-ROLE",
      description = "observations, labels, predictions, models, metrics or rejects.")
  private String role = "";

  @Option(names = "--no-follow", description = "Stop at the topic's present end.")
  private boolean once;

  @Override
  protected void run(Settings settings) {
    String topic = Topics.of(settings).byRole(role);
    TopicSetup.ensure(settings, topic);
    try (Lifetime life = new Lifetime();
        Watcher watcher = new Watcher(settings, topic, TimeFields.named(settings))) {
      // checkError flushes.
      while (life.lasts() && !out().checkError() && !(once && watcher.hasCaughtUp())) {
        watcher.poll().forEach(record -> out().println(line(record)));
      }
    }
  }

  private String line(ConsumerRecord<String, String> record) {
    ObjectNode json = com.fasterxml.jackson.databind.node.JsonNodeFactory.instance.objectNode();
    if (role.equals("models")) {
      return json.put("piece", record.key()).put("deleted", record.value() == null).toString();
    }
    if (!role.equals("rejects")) {
      return Watcher.line(record);
    }
    for (Header header : record.headers()) {
      json.put(header.key(), header.value() == null ? null : new String(header.value(), UTF_8));
    }
    return json.put("key", record.key()).put("value", record.value()).toString();
  }
}
