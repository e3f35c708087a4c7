package dev.discern.server;

import static dev.discern.server.TestServer.assertRefused;
import static dev.discern.server.TestServer.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.model.Scorer;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ScoringTest {
  @AutoClose private final TestServer server = new TestServer(Map.of());

  private HttpResponse<String> score(String body) throws Exception {
    return server.post("/api/score", body);
  }

  @Test
  void refusesUntilThereIsAModel() throws Exception {
    assertRefused(score("{'x':0,'y':0}"), 503, "no-model");
  }

  @Test
  void givesThePosteriorsOfTheModelThatIsServedNow() throws Exception {
    for (int version = 1; version <= 2; version++) {
      Scorer scorer = server.pipeline.publishModel(version, "low", "high").classifier().scorer();
      scorer.score(new double[] {5.2, 1});
      JsonNode prediction = ok(score("{'id':'a','x':5.2,'y':1}"));
      assertThat(prediction.get("id").asText()).isEqualTo("a");
      assertThat(prediction.get("model").asInt()).isEqualTo(version);
      assertThat(prediction.get("class").asText()).isEqualTo(scorer.label());
      assertThat(prediction.get("posteriors").get(scorer.label()).asDouble())
          .isCloseTo(scorer.posteriors()[scorer.predicted()], within(1e-11));
    }
    assertThat(server.pipeline.writes).isEmpty();
  }

  @Test
  void aBadElementOfAnArrayIsRefusedInItsPlace() throws Exception {
    server.pipeline.publishModel(1, "low", "höch");
    assertThat(ok(score(" [{'é':']','x':0,'y':0}, {'x':1}, 7, [], {'x':10,'y':0}]\n")))
        .extracting(one -> one.path("class").asText(one.path("reason").asText()))
        .containsExactly("low", "missing-feature", "not-json", "not-json", "höch");
    assertThat(ok(score("[]"))).isEmpty();
  }

  @Test
  void answersALongArrayInOrder() throws Exception {
    server.pipeline.publishModel(1, "low", "high");
    List<String> ids = IntStream.range(0, 20_000).mapToObj(String::valueOf).toList();
    List<String> rows = ids.stream().map(id -> "{'id':'" + id + "','x':0,'y':0}").toList();
    assertThat(ok(score(rows.toString())).findValuesAsText("id")).isEqualTo(ids);
  }

  @Test
  void namesWhatIsWrongWithABody() throws Exception {
    server.pipeline.publishModel(1, "low", "high");
    assertThat(assertRefused(score("{'x':1,'y':'tall'}"), 400, "not-numeric")).contains("'y'");
    for (String body : List.of("", "[", "[{'x':1,'y':1},", "[] []", "x=1", "\0\0\0\0\1x")) {
      assertRefused(score(body), 400, "not-json");
    }
  }
}
