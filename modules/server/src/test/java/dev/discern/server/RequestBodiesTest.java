package dev.discern.server;

import static dev.discern.server.TestServer.ok;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.discern.core.internal.settings.Settings;
import dev.discern.server.RequestBodies.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestBodiesTest {
  private static final Map<String, String> INGEST = Map.of("http.ingest", "true");
  private static final String ROW = "{\"id\":\"7\",\"x\":10,\"y\":0,\"label\":\"high\"}";
  private static final Duration AMPLE = Duration.ofMinutes(1);
  private static final Duration BRIEF = Duration.ofMillis(300);
  private static final int MIB = 1 << 20;

  @AutoClose private TestServer server;

  private void start(Limits limits) {
    server = new TestServer(INGEST, settings -> limits);
    server.pipeline.publishModel(1, "low", "high");
  }

  /** Starts a POST, and returns once the server has asked for its body. */
  private Socket begin(String route, String framing) throws IOException {
    Socket socket =
        server.open(
            "POST "
                + route
                + " HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n"
                + framing
                + "\r\n\r\n");
    assertThat(readHead(socket)).startsWith("HTTP/1.1 100");
    return socket;
  }

  private Socket begin(String route, int length) throws IOException {
    return begin(route, "Content-Length: " + length);
  }

  private static void write(Socket socket, String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
  }

  private static String readHead(Socket socket) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int next = socket.getInputStream().read();
      assertThat(next).as("the byte after '%s'", head).isNotNegative();
      head.append((char) next);
    }
    return head.toString();
  }

  private static String readResponse(Socket socket) throws IOException {
    String head = readHead(socket);
    Matcher length = Pattern.compile("Content-Length: (\\d+)").matcher(head);
    assertThat(length.find()).as(head).isTrue();
    byte[] body = socket.getInputStream().readNBytes(Integer.parseInt(length.group(1)));
    return head + new String(body, UTF_8);
  }

  private static boolean isAnswered(Socket socket) throws IOException {
    return socket.getInputStream().available() > 0;
  }

  /** Scores a row, padded to the length, whose body follows its headers. */
  private String score(int length) throws IOException {
    try (Socket socket = begin("/api/score", length)) {
      write(socket, " ".repeat(length - ROW.length()) + ROW);
      return readResponse(socket);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/api/score", Ingest.OBSERVATIONS, Ingest.LABELS})
  void moreUnfinishedBodiesThanThreadsHoldUpNothing(String route) throws Exception {
    Limits usual = Limits.of(Settings.of(Map.of()));
    start(new Limits(usual.bodyBytes(), AMPLE, usual.unfinished(), usual.sharedBytes()));
    List<Socket> unfinished = new ArrayList<>();
    for (int i = 0; i < 260; i++) {
      unfinished.add(begin(route, ROW.length()));
      write(unfinished.get(i), ROW.substring(0, 5));
    }

    assertThat(server.get("/health/live").body()).isEqualTo("live\n");
    assertThat(ok(server.post("/api/score", ROW)).get("class").asText()).isEqualTo("high");
    assertThat(server.pipeline.writes).isEmpty();

    for (Socket socket : unfinished) {
      write(socket, ROW.substring(5));
      assertThat(readResponse(socket)).startsWith("HTTP/1.1 20").contains("\"id\":\"7\"");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET /health/live", "POST /nowhere"})
  void aRouteThatReadsNoBodyDoesNotWaitForOne(String request) throws Exception {
    start(new Limits(MIB, AMPLE, 10, MIB));
    Socket socket =
        server.open(request + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{");
    assertThat(readResponse(socket)).containsPattern("^HTTP/1.1 (200|404)");
    assertThat(socket.getInputStream().read()).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/api/score", Ingest.OBSERVATIONS, Ingest.LABELS})
  void aBodyThatStopsTimesOut(String route) throws Exception {
    start(new Limits(MIB, BRIEF, 10, MIB));
    Socket silent = begin(route, 100);
    Socket partial = begin(route, 100);
    write(partial, ROW);
    Socket chunked = begin(route, "Transfer-Encoding: chunked");
    write(chunked, "1\r\n{\r\n");

    for (Socket socket : List.of(silent, partial, chunked)) {
      assertThat(readResponse(socket))
          .startsWith("HTTP/1.1 408")
          .contains("slow-body", "too slowly");
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
    assertThat(server.pipeline.writes).isEmpty();
  }

  @Test
  void aBodyThatTricklesTimesOut() throws Exception {
    start(new Limits(MIB, BRIEF, 10, MIB));
    Socket socket = begin("/api/score", MIB);
    await()
        .pollInterval(BRIEF.dividedBy(10))
        .until(
            () -> {
              boolean answered = isAnswered(socket);
              if (!answered) {
                write(socket, " ");
              }
              return answered;
            });
    assertThat(readResponse(socket)).startsWith("HTTP/1.1 408").contains("slow-body");
  }

  @Test
  void theBytesThatHaveArrivedEarnMoreTime() throws Exception {
    start(new Limits(4 * MIB, Duration.ofSeconds(1), 10, 4 * MIB));
    Socket large = begin("/api/score", 3 * MIB + ROW.length());
    write(large, " ".repeat(3 * MIB));
    assertThat(readResponse(begin("/api/score", 100))).startsWith("HTTP/1.1 408");

    write(large, ROW);
    assertThat(readResponse(large)).startsWith("HTTP/1.1 200");
  }

  @Test
  void theDeadlineOfABodyDoesNotOutlastIt() throws Exception {
    start(new Limits(MIB, Duration.ofSeconds(1), 10, MIB));
    Socket kept = begin("/api/score", ROW.length());
    write(kept, ROW);
    assertThat(readResponse(kept)).startsWith("HTTP/1.1 200");
    for (int i = 0; i < 2; i++) {
      assertThat(readResponse(begin("/api/score", 100))).startsWith("HTTP/1.1 408");
    }

    write(kept, "GET /health/live HTTP/1.1\r\nHost: localhost\r\n\r\n");
    assertThat(readResponse(kept)).endsWith("live\n");
  }

  @Test
  void unfinishedBodiesShareALimitedMemoryThatSmallOnesDoNotNeed() throws Exception {
    // There is memory for one body of the four.
    int length = RequestBodies.OWN_BYTES + 1000;
    start(new Limits(MIB, AMPLE, 10, 1000));
    List<Socket> large = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      large.add(begin("/api/score", length));
      write(large.get(i), " ".repeat(length - ROW.length()));
    }
    await()
        .until(
            () -> {
              for (Socket socket : List.copyOf(large)) {
                if (isAnswered(socket)) {
                  assertThat(readResponse(socket)).startsWith("HTTP/1.1 503").contains("busy");
                  large.remove(socket);
                }
              }
              return large.size() == 1;
            });

    assertThat(score(RequestBodies.OWN_BYTES)).startsWith("HTTP/1.1 200");
    write(large.get(0), ROW);
    assertThat(readResponse(large.get(0))).startsWith("HTTP/1.1 200");
    assertThat(score(length)).startsWith("HTTP/1.1 200");
  }

  @Test
  void onlySoManyBodiesMayBeUnfinished() throws Exception {
    start(new Limits(MIB, AMPLE, 2, MIB));
    List<Socket> three =
        List.of(begin("/api/score", 9), begin("/api/score", 9), begin("/api/score", 9));
    List<Socket> refused = new ArrayList<>();
    await()
        .until(
            () -> {
              for (Socket socket : three) {
                if (isAnswered(socket)) {
                  refused.add(socket);
                }
              }
              return !refused.isEmpty();
            });
    assertThat(refused).hasSize(1);
    assertThat(readResponse(refused.get(0))).startsWith("HTTP/1.1 503").contains("busy");
    assertThat(server.get("/health/live").statusCode()).isEqualTo(200);
  }

  @Test
  void aBodyThatFailsInAnyWayGivesBackItsPlaceAndMemory() throws Exception {
    int limit = 2 * RequestBodies.OWN_BYTES;
    start(new Limits(limit, Duration.ofSeconds(1), 1, RequestBodies.OWN_BYTES));
    String most = " ".repeat(limit - 1);

    Socket stopped = begin("/api/score", limit);
    write(stopped, most);
    assertThat(readResponse(stopped)).startsWith("HTTP/1.1 408");

    Socket cut = begin("/api/score", limit);
    write(cut, most);
    cut.shutdownOutput();
    assertThat(readResponse(cut)).startsWith("HTTP/1.1 400").contains("broken-body");

    Socket malformed = begin("/api/score", "Transfer-Encoding: chunked");
    write(malformed, "no chunk\r\n");
    assertThat(readResponse(malformed)).startsWith("HTTP/1.1 400").contains("broken-body");

    Socket large = begin("/api/score", "Transfer-Encoding: chunked");
    write(large, Integer.toHexString(limit + 1) + "\r\n" + most + "  ");
    assertThat(readResponse(large)).startsWith("HTTP/1.1 413");

    assertThat(score(limit)).startsWith("HTTP/1.1 200");
  }

  @Test
  void aConnectionThatIsResetGivesBackItsPlace() throws Exception {
    start(new Limits(MIB, AMPLE, 1, MIB));
    Socket reset = begin("/api/score", 100);
    write(reset, ROW);
    reset.setSoLinger(true, 0);
    reset.close();
    await().ignoreExceptions().until(() -> score(100).startsWith("HTTP/1.1 200"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/api/score", Ingest.OBSERVATIONS, Ingest.LABELS})
  void theSizeIsLimitedWhetherOrNotItIsDeclared(String route) throws Exception {
    server = new TestServer(Map.of("http.ingest", "true", "limits.http-body", "1000"));
    server.pipeline.publishModel(1, "low", "high");
    byte[] fits = (" ".repeat(1000 - ROW.length()) + ROW).getBytes(UTF_8);
    for (var body :
        List.of(
            BodyPublishers.ofByteArray(fits),
            BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(fits)))) {
      assertThat(server.send(server.request(route).POST(body)).statusCode()).isIn(200, 202);
    }

    String head = "POST " + route + " HTTP/1.1\r\nHost: localhost\r\n";
    for (String rest :
        List.of(
            "Content-Length: 1001\r\n\r\n",
            "Transfer-Encoding: chunked\r\n\r\n3e9\r\n" + " ".repeat(1001))) {
      assertThat(readResponse(server.open(head + rest)))
          .startsWith("HTTP/1.1 413")
          .contains("over-limit", "1000 bytes (limits.http-body)");
    }
  }
}
