package dev.discern.formats.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLEncoder;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * A schema as a registry serves it. Methods that fetch more can throw {@link
 * RegistryUnavailableException}, or a {@code Rejection}.
 */
public final class RegisteredSchema {
  private static final int MOST_REFERENCES = 100;

  private final Lookups lookups;
  private final String path;
  private final String context;
  private final JsonNode answer;

  /**
   * @param context where its references are, unless they or the answer name a context
   */
  RegisteredSchema(Lookups lookups, String path, String context, JsonNode answer) {
    this.lookups = lookups;
    this.path = path;
    String own = contextOf(answer.path("subject").asText());
    this.context = own.isEmpty() ? context : own;
    this.answer = answer;
  }

  /** Such as {@code AVRO}, {@code JSON} or {@code PROTOBUF}. */
  public String type() {
    // Registries leave the type out for Avro, which came first.
    return answer.path("schemaType").asText("AVRO");
  }

  public String text() {
    return answer.path("schema").asText();
  }

  /**
   * Asks for a Protobuf schema as its descriptor in Base64. Some registries send the text again.
   */
  public String serialized() {
    JsonNode again = lookups.get(path + (path.contains("?") ? "&" : "?") + "format=serialized");
    return again == null ? text() : again.path("schema").asText();
  }

  /** Fetches all that this schema refers to, by name, each after those that it needs. */
  public Map<String, RegisteredSchema> references() throws UnusableSchemaException {
    Map<String, RegisteredSchema> found = new LinkedHashMap<>();
    gather(new HashSet<>(), found);
    return found;
  }

  private void gather(Set<String> seen, Map<String, RegisteredSchema> found)
      throws UnusableSchemaException {
    for (JsonNode reference : answer.path("references")) {
      String given = reference.path("subject").asText();
      String subject = given.startsWith(":.") ? given : context + given;
      int version = reference.path("version").asInt();
      String address = subjectPath(subject) + "/versions/" + version + "?deleted=true";
      String name = reference.path("name").asText(address);
      // Two schemas may refer to two versions of one type, which can be defined only once.
      if (!seen.add(name)) {
        continue;
      }
      if (seen.size() > MOST_REFERENCES) {
        throw new UnusableSchemaException(
            "it passes the limit of " + MOST_REFERENCES + " references");
      }
      JsonNode served = lookups.get(address);
      if (served == null) {
        throw new UnusableSchemaException(
            "it refers to version "
                + version
                + " of subject '"
                + subject
                + "', which is gone, or "
                + SchemaRegistry.NO_RIGHT);
      }
      RegisteredSchema target = new RegisteredSchema(lookups, address, contextOf(subject), served);
      target.gather(seen, found);
      found.put(name, target);
    }
  }

  /** The {@code :.staging:} of {@code :.staging:orders}; empty if there is no such prefix. */
  private static String contextOf(String subject) {
    return subject.startsWith(":.") ? subject.substring(0, subject.indexOf(':', 1) + 1) : "";
  }

  static String subjectPath(String subject) {
    return "/subjects/" + encode(subject);
  }

  static String encode(String subject) {
    return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
  }
}
