package dev.discern.formats.internal.registry;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.settings.RegistrySettings;
import dev.discern.core.internal.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * A client of a registry with Confluent's API. Every call may end in a {@link
 * RegistryUnavailableException}, and may then be made again. Not thread-safe.
 */
public final class SchemaRegistry {
  /** For messages. Karapace and Redpanda answer for a missing right as for a missing schema. */
  public static final String NO_RIGHT = "the credentials lack the right to read its subject";

  static final String BY_ID = "/schemas/ids/";

  private final RegistryHttp http;
  private final Lookups lookups;

  /**
   * The context as it stands before a subject, such as {@code :.staging:}; empty for the default
   * context.
   */
  private final String context;

  private SchemaRegistry(Settings settings) {
    http = new RegistryHttp(settings);
    lookups = new Lookups(http);
    context = settings.get(RegistrySettings.CONTEXT);
  }

  /** The registry that the settings name, if any. Nothing is fetched until it is needed. */
  public static @Nullable SchemaRegistry of(Settings settings) {
    return settings.get(RegistrySettings.URL).isEmpty() ? null : new SchemaRegistry(settings);
  }

  /**
   * The schema, or null if the registry has none of that id. A look-up that is given up, though the
   * registry works, ends in a {@code Rejection}.
   */
  public @Nullable RegisteredSchema find(SchemaQuery query) {
    if (!(query.id() instanceof SchemaId.Numeric id)) {
      return fetch("/schemas/guids/" + query.id(), query.guess());
    }
    if (id.value() < 0) {
      return null;
    }
    if (!context.isEmpty()) {
      return fetch(BY_ID + id + "?subject=" + context, query.guess());
    }
    // A registry searches its contexts for the subject. Producers need not name subjects after
    // topics, though, and credentials need have no right to this one.
    RegisteredSchema named =
        query.subject().isEmpty() ? null : fetch(BY_ID + id + naming(query.subject()), true);
    return named != null ? named : fetch(BY_ID + id, query.guess());
  }

  private @Nullable RegisteredSchema fetch(String path, boolean mayBeRefused) {
    JsonNode answer = mayBeRefused ? lookups.getUnlessRefused(path) : lookups.get(path);
    return answer == null ? null : new RegisteredSchema(lookups, path, context, answer);
  }

  static String naming(String subject) {
    return "?subject=" + RegisteredSchema.encode(subject);
  }

  /** The id of an Avro schema under the subject, where it is registered if it is new. */
  public int register(String subject, String avroSchema) {
    String path = RegisteredSchema.subjectPath(context + subject);
    // Looking first lets credentials that may only read use a schema that someone has registered.
    JsonNode answer = http.post(path, avroSchema);
    if (answer == null) {
      answer = http.post(path + "/versions", avroSchema);
    }
    if (answer == null) {
      throw new RegistryUnavailableException(
          "The schema registry answers 'not found' to a new version of subject " + subject);
    }
    return answer.path("id").asInt();
  }
}
