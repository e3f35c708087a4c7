package dev.discern.server;

import static dev.discern.server.TestServer.assertRefused;
import static dev.discern.server.TestServer.json;
import static dev.discern.server.TestServer.ok;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.server.ingest.WriteFailure;
import dev.discern.streams.internal.records.AnswerHeader;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IngestTest {
  @AutoClose private final TestServer server = new TestServer(Map.of("http.ingest", "true"));

  private HttpResponse<String> observe(String body) throws Exception {
    return server.post(Ingest.OBSERVATIONS, body);
  }

  private HttpResponse<String> label(String body) throws Exception {
    return server.post(Ingest.LABELS, body);
  }

  /** The records of the only write, which must have gone to the topic. */
  private List<Record<byte[], byte[]>> written(String topic) {
    assertThat(server.pipeline.writes)
        .extracting(StandInPipeline.Write::topic)
        .containsExactly(topic);
    return server.pipeline.writes.get(0).records();
  }

  private static String text(byte[] bytes) {
    return bytes == null ? null : new String(bytes, UTF_8).replace('"', '\'');
  }

  @Test
  void anObservationIsStoredWithThePredictionThatAnswersIt() throws Exception {
    server.pipeline.publishModel(1, "low", "high");
    HttpResponse<String> response = observe("{'id':'7','x':10,'y':0}");

    assertThat(ok(response).get("class").asText()).isEqualTo("high");
    Record<byte[], byte[]> stored = written("shop.observations").get(0);
    assertThat(text(stored.key())).isEqualTo("7");
    assertThat(stored.headers().lastHeader(AnswerHeader.NAME).value())
        .containsSequence(response.body().getBytes(UTF_8));
  }

  @Test
  void beforeTheFirstModelAnObservationIsStoredAndGivenAnId() throws Exception {
    HttpResponse<String> response = observe("{'x':10,'y':0}");

    assertThat(response.statusCode()).isEqualTo(202);
    Record<byte[], byte[]> stored = written("shop.observations").get(0);
    assertThat(json(response.body())).isEqualTo(json("{'id':'" + text(stored.key()) + "'}"));
    assertThat(stored.key()).isNotEmpty();
    assertThat(stored.headers()).isEmpty();
  }

  @Test
  void eachElementOfAnArrayIsStoredByteForByteInOneWrite() throws Exception {
    List<String> rows =
        List.of("{'id':'é],[','x':1.50,'y':0}", "{ 'id':2,\n'x':1e0,'y':0,'more':[{},[]] }");
    HttpResponse<String> response = observe("\n[ " + String.join(" ,\t", rows) + " ] ");

    assertThat(json(response.body())).isEqualTo(json("[{'id':'é],['},{'id':'2'}]"));
    assertThat(written("shop.observations")).extracting(one -> text(one.value())).isEqualTo(rows);
  }

  @Test
  void storesFeedbackRetractionsAndExamples() throws Exception {
    String feedback = "{'id':'1','label':'low'}";
    String example = "{'x':0,'y':0,'label':'low'}";
    HttpResponse<String> response =
        label("[" + feedback + ",{'id':'2','label':null}," + example + "]");

    assertThat(response.statusCode()).isEqualTo(202);
    assertThat(json(response.body())).isEqualTo(json("[{'id':'1'},{'id':'2'},{'id':null}]"));
    assertThat(written("shop.labels"))
        .extracting(one -> text(one.key()))
        .containsExactly("1", "2", null);
    assertThat(written("shop.labels"))
        .extracting(one -> text(one.value()))
        .containsExactly(feedback, null, example);
  }

  @Test
  void oneUnusableRecordRefusesTheWholeRequest() throws Exception {
    assertThat(assertRefused(observe("[{'x':0,'y':0},{'x':0}]"), 400, "missing-feature"))
        .contains("element 1");
    assertRefused(observe("[{'x':0,'y':0},"), 400, "not-json");
    assertRefused(label("{'label':'low'}"), 400, "no-id");
    assertRefused(label("{'id':'1'}"), 400, "no-label");
    assertRefused(
        observe("{'x':0,'y':0,'note':'" + "n".repeat(1_000_000) + "'}"), 413, "over-limit");
    assertThat(server.pipeline.writes).isEmpty();
  }

  @Test
  void anArrayHoldsTenThousandRecords() throws Exception {
    String row = "{'x':0,'y':0}";
    assertThat(
            assertRefused(observe("[" + (row + ",").repeat(10_000) + row + "]"), 413, "over-limit"))
        .contains("at most 10000");
    assertThat(observe("[" + (row + ",").repeat(9_999) + row + "]").statusCode()).isEqualTo(202);
    assertThat(written("shop.observations")).hasSize(10_000);
  }

  @ParameterizedTest
  @CsvSource({
    "NOT_STORED, 503, not-stored",
    "TOO_LARGE, 413, over-limit",
    "UNKNOWN, 504, unconfirmed"
  })
  void theStatusSaysWhatBecameOfAFailedWrite(WriteFailure.Fate fate, int status, String reason)
      throws Exception {
    server.pipeline.failure = new WriteFailure(fate, "the cause");
    assertThat(assertRefused(observe("{'x':0,'y':0}"), status, reason)).endsWith("the cause");
  }

  @ParameterizedTest
  @ValueSource(strings = {Ingest.OBSERVATIONS, Ingest.LABELS})
  void pagesOfOtherSitesCannotWrite(String route) throws Exception {
    HttpRequest.Builder post =
        server.request(route).POST(BodyPublishers.ofString("{\"x\":0,\"y\":0,\"label\":\"a\"}"));
    assertRefused(
        server.send(post.copy().header("Origin", "http://other.example")), 403, "cross-site");
    assertRefused(server.send(post.header("Content-Type", "text/plain")), 415, "content-type");
    assertThat(server.pipeline.writes).isEmpty();
  }

  @Test
  void withoutAFeedbackWindowALabelNeedsItsFeatures() throws Exception {
    try (TestServer other = new TestServer(Map.of("http.ingest", "true", "feedback.window", "0"))) {
      assertRefused(other.post(Ingest.LABELS, "{'id':'1','label':'a'}"), 400, "no-observation");
    }
  }

  @Test
  void onOneTopicNoObservationIsStoredAsALabelAndNoRetractionAsADelete() throws Exception {
    try (TestServer table =
        new TestServer(Map.of("http.ingest", "true", "topic.labels", "shop.observations"))) {
      assertRefused(table.post(Ingest.OBSERVATIONS, "{'x':0,'y':0,'label':'a'}"), 400, "labelled");
      assertThat(table.post(Ingest.LABELS, "{'id':'2','label':null}").statusCode()).isEqualTo(202);
      assertThat(table.pipeline.writes.get(0).records())
          .extracting(one -> text(one.value()))
          .containsExactly("{'id':'2','label':null}");
    }
  }

  @Test
  void aLabelIsReadByTheSettingsOfItsTopic() throws Exception {
    try (TestServer other =
        new TestServer(
            Map.of("http.ingest", "true", "label.constant", "fraud", "label.id-field", "order"))) {
      assertThat(json(other.post(Ingest.LABELS, "{'id':1,'order':7,'x':3}").body()))
          .isEqualTo(json("{'id':'7'}"));
      assertThat(assertRefused(other.post(Ingest.LABELS, "{'id':1}"), 400, "no-id"))
          .contains("'order'");
    }
  }

  @Test
  void theRoutesNeedTheirSetting() throws Exception {
    try (TestServer closed = new TestServer(Map.of())) {
      assertRefused(closed.post(Ingest.OBSERVATIONS, "{}"), 404, "ingest-off");
      assertRefused(closed.post(Ingest.LABELS, "{}"), 404, "ingest-off");
    }
  }

  @Test
  void closingTheServerClosesItsWriter() throws Exception {
    TestServer other = new TestServer(Map.of("http.ingest", "true"));
    other.close();
    assertThat(other.pipeline.writerClosed).isTrue();
  }
}
