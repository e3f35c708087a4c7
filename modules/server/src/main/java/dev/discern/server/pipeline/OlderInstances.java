package dev.discern.server.pipeline;

import dev.discern.core.InputException;
import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.streams.internal.clients.Clients;
import dev.discern.streams.internal.clients.Cluster;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/**
 * Keeps this build from running beside one that cannot read what it writes. An instance names its
 * formats in its client id, which is the one thing that the group shows of every member.
 */
final class OlderInstances {

  /** Beyond the session timeout, for the broker to notice that it has passed. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private record Member(String clientId, String host) {}

  private OlderInstances() {}

  /** Waits for killed instances to drop out of the group, and throws if others remain. */
  static void requireNone(Settings settings) {
    List<String> hosts =
        Cluster.ask(
            settings,
            admin -> {
              List<String> found = hosts(admin, settings);
              Instant deadline = Instant.now().plus(Clients.sessionTimeout(settings)).plus(GRACE);
              while (!found.isEmpty() && Instant.now().isBefore(deadline)) {
                Thread.sleep(250);
                found = hosts(admin, settings);
              }
              return found;
            });
    if (!hosts.isEmpty()) {
      throw new InputException(
          "Another release is running as '%s' (on %s), and cannot read what this one writes. Stop all its instances first; see Upgrades in docs/operations.md"
              .formatted(settings.get(PipelineSettings.NAME), String.join(", ", hosts)));
    }
  }

  private static List<String> hosts(Admin admin, Settings settings)
      throws ExecutionException, InterruptedException {
    return members(admin, settings).stream()
        .filter(member -> !member.clientId.contains(Clients.CLIENT_ID_SUFFIX + "-StreamThread-"))
        .map(member -> member.host.replaceFirst("^/", ""))
        .distinct()
        .sorted()
        .toList();
  }

  private static List<Member> members(Admin admin, Settings settings)
      throws ExecutionException, InterruptedException {
    List<String> group = List.of(settings.get(PipelineSettings.NAME));
    try {
      return Clients.usesStreamsProtocol(settings)
          ? admin.describeStreamsGroups(group).all().get().values().stream()
              .flatMap(found -> found.members().stream())
              .map(member -> new Member(member.clientId(), member.clientHost()))
              .toList()
          : admin.describeConsumerGroups(group).all().get().values().stream()
              .flatMap(found -> found.members().stream())
              .map(member -> new Member(member.clientId(), member.host()))
              .toList();
    } catch (ExecutionException e) {
      // The broker itself keeps a member out of a live group of the other protocol.
      if (e.getCause() instanceof GroupIdNotFoundException) {
        return List.of();
      }
      throw e;
    }
  }
}
