package dev.discern.testing;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/** The routes of a schema registry that Discern uses, on loopback. */
public final class StandInRegistry implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  static {
    // The JDK's server sends headers and body apart, and each answer would wait 40 ms for TCP.
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  public final List<String> requests = new CopyOnWriteArrayList<>();
  private final Map<String, Object> answers = new ConcurrentHashMap<>();
  private final Map<String, List<String>> subjects = new ConcurrentHashMap<>();
  private final Map<String, Integer> ids = new ConcurrentHashMap<>();
  private final HttpServer server;
  public volatile int status = 200;
  public volatile String authorization;

  /** The status for what it does not hold. Redpanda answers 403 once it checks rights. */
  public volatile int unknownStatus = 404;

  /** The status for a new version of a subject. */
  public volatile int registrationStatus = 200;

  /** Whether GUIDs get the bare 404 of a registry from before they were introduced. */
  public volatile boolean lacksGuids;

  public volatile Headers lastHeaders;

  public StandInRegistry() {
    this(null);
  }

  /** Serves HTTPS if it is given a key. */
  public StandInRegistry(SSLContext tls) {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try {
      server = tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (server instanceof HttpsServer secure) {
      secure.setHttpsConfigurator(new HttpsConfigurator(tls));
    }
    server.createContext("/", this::answer);
    server.start();
  }

  public String url() {
    String scheme = server instanceof HttpsServer ? "https" : "http";
    return scheme + "://127.0.0.1:" + server.getAddress().getPort();
  }

  /** A path with a query wins over the same path without one. */
  public void serve(String path, Object answer) {
    answers.put(path, answer);
  }

  /** The Avro schemas that were registered under a subject, as it is spelt in a path. */
  public List<String> versions(String subject) {
    return subjects.computeIfAbsent(subject, none -> new CopyOnWriteArrayList<>());
  }

  public void registerProtobuf(int id, String schema) {
    serve("/schemas/ids/" + id, Map.of("schemaType", "PROTOBUF", "schema", schema));
  }

  public Schema register(int id, String schema) {
    String text = schema.replace('\'', '"');
    serve("/schemas/ids/" + id, Map.of("schema", text));
    return new Schema.Parser().parse(text);
  }

  public static byte[] frame(int id, byte[] datum) {
    return ByteBuffer.allocate(5 + datum.length).put((byte) 0).putInt(id).put(datum).array();
  }

  /** Frames a datum that is given in Avro's JSON encoding, as Avro's own writer encodes it. */
  public static byte[] frame(int id, Schema schema, String datum) {
    try {
      Object value =
          new GenericDatumReader<>(schema)
              .read(null, DecoderFactory.get().jsonDecoder(schema, datum.replace('\'', '"')));
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      new GenericDatumWriter<>(schema)
          .write(value, EncoderFactory.get().directBinaryEncoder(bytes, null));
      return frame(id, bytes.toByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getRawPath();
    requests.add(path);
    lastHeaders = exchange.getRequestHeaders();
    if (authorization != null && !authorization.equals(lastHeaders.getFirst("Authorization"))) {
      refuse(exchange, 401);
    } else if (status == 404 || (lacksGuids && path.startsWith("/schemas/guids/"))) {
      send(exchange, 404, Map.of("error_code", 404));
    } else if (status != 200) {
      refuse(exchange, status);
    } else if (exchange.getRequestMethod().equals("POST")) {
      post(exchange, path);
    } else {
      Object answer = answers.getOrDefault(exchange.getRequestURI().toString(), answers.get(path));
      if (answer == null) {
        refuse(exchange, unknownStatus);
      } else {
        send(exchange, 200, answer);
      }
    }
  }

  private void post(HttpExchange exchange, String path) throws IOException {
    String schema = JSON.readTree(exchange.getRequestBody()).get("schema").asText();
    List<String> versions = versions(path.split("/", -1)[2]);
    if (!versions.contains(schema)) {
      int code = path.endsWith("/versions") ? registrationStatus : 404;
      if (code != 200) {
        refuse(exchange, code);
        return;
      }
      versions.add(schema);
      ids.putIfAbsent(schema, 1_000 + ids.size());
      serve("/schemas/ids/" + ids.get(schema), Map.of("schema", schema));
    }
    send(exchange, 200, Map.of("id", ids.get(schema)));
  }

  private static void refuse(HttpExchange exchange, int code) throws IOException {
    send(exchange, code, Map.of("error_code", code * 100 + 3, "message", "refused with " + code));
  }

  private static void send(HttpExchange exchange, int code, Object answer) throws IOException {
    byte[] body = JSON.writeValueAsBytes(answer);
    try (exchange) {
      exchange.sendResponseHeaders(code, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
