package dev.discern.formats.internal.registry;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Looks schemas up by id in a Confluent-compatible registry, and remembers them. Not thread-safe.
 */
public final class SchemaRegistry {
  private static final int MOST_CACHED = 1_000;
  private static final int MOST_REFERENCES = 100;

  /** A schema never changes, but one that is unknown may yet be registered or replicated. */
  private static final Duration UNKNOWN_FOR = Duration.ofSeconds(5);

  private record Cached(Registered schema, long nanoTime) {
    boolean stale() {
      return schema instanceof Registered.Unknown
          && System.nanoTime() - nanoTime > UNKNOWN_FOR.toNanos();
    }
  }

  private final RegistryHttp http;

  /** In order of use, so that the first is the one to drop. */
  private final Map<Integer, Cached> cache = new LinkedHashMap<>(16, 0.75f, true);

  private SchemaRegistry(RegistryHttp http) {
    this.http = http;
  }

  /** The registry that the settings name, if any. Nothing is fetched until it is needed. */
  public static @Nullable SchemaRegistry of(Settings settings) {
    List<String> urls = settings.get(RecordSettings.REGISTRY_URL);
    return urls.isEmpty()
        ? null
        : new SchemaRegistry(
            new RegistryHttp(
                urls,
                settings.get(RecordSettings.REGISTRY_USER),
                settings.get(RecordSettings.REGISTRY_PASSWORD)));
  }

  /** What the id stands for, or a {@link RegistryUnavailableException}. */
  public Registered find(int id) {
    Cached cached = cache.get(id);
    if (cached == null || cached.stale()) {
      cached = new Cached(fetch(id), System.nanoTime());
      cache.put(id, cached);
      if (cache.size() > MOST_CACHED) {
        cache.remove(cache.keySet().iterator().next());
      }
    }
    return cached.schema();
  }

  private Registered fetch(int id) {
    JsonNode answer = id < 0 ? null : http.get("/schemas/ids/" + id);
    if (answer == null) {
      return new Registered.Unknown();
    }
    // Registries leave the type out for Avro, which came first.
    String type = answer.path("schemaType").asText("AVRO");
    return switch (type) {
      case "AVRO" -> avro(answer);
      case "JSON" -> new Registered.Json(answer.path("schema").asText());
      case "PROTOBUF" -> new Registered.Unsupported("Protobuf");
      default -> new Registered.Unsupported(type);
    };
  }

  private Registered avro(JsonNode answer) {
    List<String> referenced = new ArrayList<>();
    String problem = gather(answer, new HashSet<>(), referenced);
    if (problem != null) {
      return new Registered.Invalid(problem);
    }
    // Names and defaults play no part in decoding, and old writers were lax about both.
    Schema.Parser parser =
        new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
    try {
      referenced.forEach(parser::parse);
      return new Registered.Avro(parser.parse(answer.path("schema").asText()));
    } catch (RuntimeException e) {
      // Avro reports a bad schema with several unrelated exceptions, NullPointerException included.
      return new Registered.Invalid(String.valueOf(e.getMessage()));
    }
  }

  /**
   * Lists the schemas that this one refers to, each after those it needs. Returns what is wrong.
   */
  private @Nullable String gather(JsonNode schema, Set<String> seen, List<String> texts) {
    for (JsonNode reference : schema.path("references")) {
      String subject = reference.path("subject").asText();
      int version = reference.path("version").asInt();
      String path =
          "/subjects/"
              + URLEncoder.encode(subject, StandardCharsets.UTF_8).replace("+", "%20")
              + "/versions/"
              + version
              + "?deleted=true";
      // Two schemas may refer to two versions of one type, which Avro can define only once.
      if (!seen.add(reference.path("name").asText(path))) {
        continue;
      }
      if (seen.size() > MOST_REFERENCES) {
        return "it passes the limit of " + MOST_REFERENCES + " references";
      }
      JsonNode target = http.get(path);
      if (target == null) {
        return "it refers to version " + version + " of subject '" + subject + "', which is gone";
      }
      String problem = gather(target, seen, texts);
      if (problem != null) {
        return problem;
      }
      texts.add(target.path("schema").asText());
    }
    return null;
  }
}
