package dev.discern.formats.internal.registry;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.discern.core.internal.settings.RegistrySettings;
import dev.discern.core.internal.settings.Settings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Talks to the registry over HTTP. It holds no threads or sockets, so it needs no closing. */
final class RegistryHttp {
  /** The limit on one call, well inside the time that a Kafka transaction may stay open. */
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  private static final int LARGEST_ANSWER = 16 << 20;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final int LONGEST_EXPLANATION = 500;

  /** The one route that answers with an array. Registries without paging ignore the limit. */
  static final String SUBJECTS = "/subjects?limit=10";

  private final List<String> urls;
  private final Credentials credentials;
  private final @Nullable SSLSocketFactory sockets;
  private int current;

  RegistryHttp(Settings settings) {
    urls = settings.get(RegistrySettings.URL);
    credentials = new Credentials(settings);
    sockets = TrustStore.sockets(settings);
  }

  /**
   * An object whose {@code schema} is text, or null if the registry has none. After any other
   * answer it throws {@link RegistryUnavailableException}, and the next call goes to the next URL.
   */
  @Nullable JsonNode get(String path) {
    return call(path, null);
  }

  /** Like {@link #get}, but sends a schema and returns an object whose {@code id} is a number. */
  @Nullable JsonNode post(String path, String schema) {
    return call(path, schema);
  }

  private @Nullable JsonNode call(String path, @Nullable String schema) {
    String url = urls.get(current);
    int status = 0;
    try {
      HttpURLConnection connection = open(URI.create(url + path));
      try {
        if (schema != null) {
          connection.setDoOutput(true);
          connection.setRequestProperty("Content-Type", MEDIA_TYPE);
          JSON.writeValue(connection.getOutputStream(), Map.of("schema", schema));
        }
        status = connection.getResponseCode();
        return read(connection, status, path, schema != null);
      } finally {
        connection.disconnect();
      }
    } catch (IOException e) {
      current = (current + 1) % urls.size();
      throw new RegistryUnavailableException(url, status, cause(e), e);
    }
  }

  private static String cause(IOException e) {
    if (e instanceof UnknownHostException) {
      return "its host name is unknown";
    }
    if (e.getCause() instanceof CertificateException) {
      return "its certificate is not trusted; check schema.registry.truststore (%s)"
          .formatted(e.getMessage());
    }
    return e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage();
  }

  private @Nullable JsonNode read(
      HttpURLConnection connection, int status, String path, boolean posted) throws IOException {
    if (status == 200) {
      return answer(body(connection.getInputStream()), path, posted);
    }
    if (status == 404) {
      // A registry has codes from 40401 for what it does not hold.
      if (error(connection).path("error_code").asInt() / 100 != 404) {
        throw new IOException(
            "it answers HTTP 404 without a registry's error code; check schema.registry.url");
      }
      return null;
    }
    String route = connection.getURL().getPath();
    if (status == 401 || status == 403) {
      throw new IOException(
          "it refuses access to %s (HTTP %d); %s%s"
              .formatted(
                  route,
                  status,
                  status == 403 ? "grant the right to it, or " : "",
                  credentials.advice()));
    }
    if (posted && (status == 409 || status == 422)) {
      String why = error(connection).path("message").asText();
      throw new IOException(
          "it refuses the schema sent to %s (HTTP %d): %s"
              .formatted(
                  route, status, why.substring(0, Math.min(why.length(), LONGEST_EXPLANATION))));
    }
    throw new IOException("it answers HTTP " + status);
  }

  private HttpURLConnection open(URI uri) throws IOException {
    HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection();
    if (sockets != null && connection instanceof HttpsURLConnection secure) {
      secure.setSSLSocketFactory(sockets);
    }
    connection.setConnectTimeout((int) TIMEOUT.toMillis());
    connection.setReadTimeout((int) TIMEOUT.toMillis());
    // A redirect would hand the credentials to a host that the settings do not name.
    connection.setInstanceFollowRedirects(false);
    connection.setRequestProperty("Accept", MEDIA_TYPE + ", application/json");
    credentials.headers().forEach(connection::setRequestProperty);
    return connection;
  }

  /** The body of a refusal, or a missing node if that is not JSON. */
  private static JsonNode error(HttpURLConnection connection) throws IOException {
    InputStream error = connection.getErrorStream();
    try {
      return error == null ? JSON.missingNode() : JSON.readTree(body(error));
    } catch (JsonProcessingException notJson) {
      return JSON.missingNode();
    }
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

  private static JsonNode answer(byte[] body, String path, boolean wantsId) throws IOException {
    try {
      JsonNode answer = JSON.readTree(body);
      boolean fits = wantsId ? answer.path("id").isInt() : answer.path("schema").isTextual();
      if (path.equals(SUBJECTS) ? answer.isArray() : fits) {
        return answer;
      }
    } catch (JsonProcessingException e) {
      throw new IOException("its answer is not JSON; check schema.registry.url", e);
    }
    throw new IOException(
        "its answer holds no " + (wantsId ? "id" : "schema") + "; check schema.registry.url");
  }
}
