package dev.discern.system.operation;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.system.OnBroker;
import dev.discern.testing.Invocation;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Topics that exist with settings that would lose data. */
class TopicChecksIT extends OnBroker {

  private static int pipelines;

  @ParameterizedTest
  @CsvSource({
    ".models, delete, set it to compact",
    ".metrics, 'compact,delete', set it to compact",
    "-refit-changelog, delete, set it to compact",
    ".labels, compact, can be lost before they are read",
    ".predictions, compact, can be lost before they are read"
  })
  void aRiskyCleanupPolicyIsAWarning(String ending, String policy, String advice) throws Exception {
    Settings settings = withTopic(ending, Map.of("cleanup.policy", policy));
    String name = settings.given().get("name");
    assertThat(TopicSetup.prepare(settings).warnings())
        .singleElement()
        .asString()
        .contains(name + ending, advice);
  }

  @ParameterizedTest
  @CsvSource({
    ".rejects, cleanup.policy, compact, cleanup.policy to delete",
    ".models, max.message.bytes, 100000, max.message.bytes",
    "-by-id-repartition, max.message.bytes, 100000, max.message.bytes",
    "-by-id-repartition, cleanup.policy, compact, cleanup.policy to delete"
  })
  void whatWouldBreakThePipelineIsRefusedAtStart(
      String ending, String key, String value, String advice) throws Exception {
    Invocation run = Flowers.invoke(withTopic(ending, Map.of(key, value)), "run");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).hasLineCount(1).contains(ending, advice);
  }

  @Test
  void anInternalTopicThatExpiresUnreadRecordsIsAWarning() throws Exception {
    Settings settings = withTopic("-by-id-repartition", Map.of("retention.ms", "60000"));
    assertThat(TopicSetup.prepare(settings).warnings())
        .singleElement()
        .asString()
        .contains("by-id-repartition", "retention.ms to -1");
  }

  private static Settings withTopic(String ending, Map<String, String> config) throws Exception {
    String name = "checked" + ++pipelines;
    Settings settings = broker.connect(Flowers.settings(name, folder));
    try (Admin admin = Admin.create(Clients.config(settings))) {
      NewTopic topic = new NewTopic(name + ending, 1, (short) 1).configs(config);
      admin.createTopics(List.of(topic)).all().get();
      patiently().until(() -> admin.listTopics().names().get().contains(topic.name()));
    }
    return settings;
  }
}
