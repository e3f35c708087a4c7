package dev.discern.formats.internal.registry;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.features.Rejection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Fetches schemas, and tells a registry that fails from a look-up that does. Any record can name
 * any id, so to wait for every failure would let one record stop its partition for good. A look-up
 * is given up when it keeps failing while the registry serves another schema. Not thread-safe.
 */
final class Lookups {
  /** How often a server's error or silence must recur, since either may pass by itself. */
  private static final int PATIENCE = 10;

  private static final int MOST_FAILING = 1_000;
  private static final int MOST_SUBJECTS_TRIED = 3;

  private final RegistryHttp http;

  /** For each path, how often in a row it failed while the registry worked. */
  private final Map<String, Integer> failures = new HashMap<>();

  private @Nullable String lastServed;

  Lookups(RegistryHttp http) {
    this.http = http;
  }

  /**
   * The schema at the path, or null if the registry has none.
   *
   * @throws RegistryUnavailableException if the look-up is to be made again later
   * @throws Rejection if it is given up
   */
  @Nullable JsonNode get(String path) {
    try {
      return fetch(path);
    } catch (RegistryUnavailableException failure) {
      return judge(path, failure);
    }
  }

  /** Like {@link #get}, but a refusal counts as "none", whatever the state of the registry. */
  @Nullable JsonNode getUnlessRefused(String path) {
    try {
      return fetch(path);
    } catch (RegistryUnavailableException failure) {
      return failure.isRefusal() ? null : judge(path, failure);
    }
  }

  private @Nullable JsonNode fetch(String path) {
    JsonNode answer = http.get(path);
    failures.remove(path);
    if (answer != null && path.startsWith(SchemaRegistry.BY_ID)) {
      lastServed = path;
    }
    return answer;
  }

  private @Nullable JsonNode judge(String path, RegistryUnavailableException first) {
    if (first.concernsEveryRequest() || !registryWorks(path, first)) {
      failures.clear();
      throw first;
    }
    if (failures.size() > MOST_FAILING) {
      failures.clear();
    }
    if (!first.isRefusal() && failures.merge(path, 1, Integer::sum) < PATIENCE) {
      throw first;
    }
    // The registry may have recovered between the failure and the check on it.
    try {
      return fetch(path);
    } catch (RegistryUnavailableException again) {
      if (again.status() != first.status()) {
        throw again;
      }
      throw new Rejection(
          Rejection.UNKNOWN_SCHEMA,
          "the registry works, but not for GET %s: %s"
              .formatted(
                  path,
                  again.isForbidden()
                      ? "it answers HTTP 403, so there is no such schema, or "
                          + SchemaRegistry.NO_RIGHT
                      : again.reason()));
    }
  }

  /**
   * Redpanda answers 403 both for an id that it lacks and for one that may not be read. After a
   * 403, only a schema that is served shows that the credentials have any rights.
   */
  private boolean registryWorks(String path, RegistryUnavailableException failure) {
    try {
      if (lastServed != null && probe(lastServed) != null) {
        return true;
      }
      JsonNode subjects = probe(RegistryHttp.SUBJECTS);
      for (int i = 0; subjects != null && i < Math.min(subjects.size(), MOST_SUBJECTS_TRIED); i++) {
        if (servesLatest(subjects.get(i).asText(), path)) {
          return true;
        }
      }
      return !failure.isForbidden()
          && ((subjects != null && subjects.isEmpty())
              || http.get(SchemaRegistry.BY_ID + Integer.MAX_VALUE) == null);
    } catch (RegistryUnavailableException down) {
      return false;
    }
  }

  private boolean servesLatest(String subject, String failing) {
    JsonNode latest = probe(RegisteredSchema.subjectPath(subject) + "/versions/latest");
    if (latest == null) {
      return false;
    }
    String path = SchemaRegistry.BY_ID + latest.path("id").asInt();
    return !(failing + "?").startsWith(path + "?")
        && probe(path + SchemaRegistry.naming(subject)) != null;
  }

  /** Null if the registry answers, but not with what was asked for. */
  private @Nullable JsonNode probe(String path) {
    try {
      return fetch(path);
    } catch (RegistryUnavailableException failure) {
      if (failure.isRefusal() || failure.status() == 200) {
        return null;
      }
      throw failure;
    }
  }
}
