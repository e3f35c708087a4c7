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
  private final RegistryHttp http;

  /**
   * The context as it stands before a subject, such as {@code :.staging:}; empty for the default
   * context.
   */
  private final String context;

  private SchemaRegistry(Settings settings) {
    http = new RegistryHttp(settings);
    context = settings.get(RegistrySettings.CONTEXT);
  }

  /** The registry that the settings name, if any. Nothing is fetched until it is needed. */
  public static @Nullable SchemaRegistry of(Settings settings) {
    return settings.get(RegistrySettings.URL).isEmpty() ? null : new SchemaRegistry(settings);
  }

  /** The schema, or null if the registry has none of that id. */
  public @Nullable RegisteredSchema find(SchemaId id) {
    if (id instanceof SchemaId.Numeric number) {
      String query = context.isEmpty() ? "" : "?subject=" + context;
      return number.value() < 0
          ? null
          : RegisteredSchema.fetch(http, "/schemas/ids/" + id + query, context);
    }
    try {
      return RegisteredSchema.fetch(http, "/schemas/guids/" + id, context);
    } catch (RegistryUnavailableException e) {
      if (!(e.getCause() instanceof RegistryHttp.NoSuchRouteException)) {
        throw e;
      }
      // Either the URL is wrong, and this look-up fails too, or the registry knows no GUIDs. To
      // wait for such a registry would let one record stop its partition for good.
      find(new SchemaId.Numeric(Integer.MAX_VALUE));
      return null;
    }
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
