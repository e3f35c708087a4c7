package dev.discern.system.pipeline;

import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Refuses what hosted clusters refuse, for the topics whose names ask for it. */
public final class HostedPolicy implements CreateTopicPolicy {
  private static final Set<String> BARE = Set.of("cleanup.policy", "retention.ms");

  @Override
  public void validate(RequestMetadata request) {
    Map<String, String> config = request.configs();
    if (request.topic().startsWith("bare") && !BARE.containsAll(config.keySet())) {
      throw new PolicyViolationException("Only cleanup.policy and retention.ms may be set");
    }
    if (request.topic().startsWith("coarse")
        && Long.parseLong(config.getOrDefault("segment.bytes", "1073741824")) < 50 << 20) {
      throw new PolicyViolationException("segment.bytes must be at least 50 MiB");
    }
  }

  @Override
  public void configure(Map<String, ?> configs) {}

  @Override
  public void close() {}
}
