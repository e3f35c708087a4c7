package dev.discern.formats.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fetches schemas over HTTP. It holds no threads or sockets, so it needs no closing. */
final class RegistryHttp {
  /** Well inside the time that a Kafka transaction may stay open. */
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  private static final int LARGEST_ANSWER = 16 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final List<String> urls;
  private final @Nullable String authorization;
  private int current;

  RegistryHttp(List<String> urls, String user, String password) {
    this.urls = urls;
    authorization =
        user.isEmpty()
            ? null
            : "Basic "
                + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
  }

  /**
   * An object whose {@code schema} is text, or null if the registry has none. After any other
   * answer it throws {@link RegistryUnavailableException}, and the next call goes to the next URL.
   */
  @Nullable JsonNode get(String path) {
    String url = urls.get(current);
    try {
      return request(URI.create(url + path));
    } catch (IOException e) {
      current = (current + 1) % urls.size();
      throw new RegistryUnavailableException(
          "The schema registry at " + url + " is unavailable: " + cause(e), e);
    }
  }

  private static String cause(IOException e) {
    if (e instanceof java.net.UnknownHostException) {
      return "its host name is unknown";
    }
    return e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage();
  }

  private @Nullable JsonNode request(URI uri) throws IOException {
    HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection();
    try {
      connection.setConnectTimeout((int) TIMEOUT.toMillis());
      connection.setReadTimeout((int) TIMEOUT.toMillis());
      // A redirect would hand the credentials to a host that the settings do not name.
      connection.setInstanceFollowRedirects(false);
      connection.setRequestProperty(
          "Accept", "application/vnd.schemaregistry.v1+json, application/json");
      if (authorization != null) {
        connection.setRequestProperty("Authorization", authorization);
      }
      int status = connection.getResponseCode();
      return switch (status) {
        case 200 -> schema(body(connection.getInputStream()));
        case 404 -> unknown(connection);
        case 401, 403 ->
            throw new IOException(
                "it refuses access (HTTP "
                    + status
                    + "); check schema.registry.user and schema.registry.password");
        default -> throw new IOException("it answers HTTP " + status);
      };
    } finally {
      connection.disconnect();
    }
  }

  /** A registry has codes from 40401 for what it does not hold; a bare 404 is a wrong address. */
  private static @Nullable JsonNode unknown(HttpURLConnection connection) throws IOException {
    InputStream error = connection.getErrorStream();
    if (error == null
        || !new String(body(error), UTF_8).matches("(?s).*\"error_code\"\\s*:\\s*404\\d\\d\\b.*")) {
      throw new IOException(
          "it answers HTTP 404 without a registry's error code; check schema.registry.url");
    }
    return null;
  }

  private static byte[] body(InputStream stream) throws IOException {
    long start = System.nanoTime();
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    byte[] chunk = new byte[8192];
    try (InputStream in = stream) {
      for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
        body.write(chunk, 0, count);
        if (body.size() > LARGEST_ANSWER) {
          throw new IOException("its answer passes the limit of " + LARGEST_ANSWER + " bytes");
        }
        // The read timeout starts afresh with each byte, so it does not stop a trickle.
        if (System.nanoTime() - start > TIMEOUT.toNanos()) {
          throw new SocketTimeoutException("Read timed out");
        }
      }
    }
    return body.toByteArray();
  }

  private static JsonNode schema(byte[] body) throws IOException {
    try {
      JsonNode answer = JSON.readTree(body);
      if (answer.path("schema").isTextual()) {
        return answer;
      }
    } catch (JsonProcessingException e) {
      throw new IOException("its answer is not JSON; check schema.registry.url", e);
    }
    throw new IOException("its answer holds no schema; check schema.registry.url");
  }
}
