package dev.discern.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.quality.Tally;
import dev.discern.formats.internal.quality.TallyJson;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecentTest {
  private final ArrayNode windows = JsonNodeFactory.instance.arrayNode();

  private ObjectNode window(long right, long wrong, double logLoss) {
    Tally tally = new Tally();
    tally.confusion().add("a", "a", right);
    tally.confusion().add("a", "b", wrong);
    ObjectNode json =
        TallyJson.of(tally)
            .put("logLoss", logLoss)
            .put("start", windows.size())
            .put("end", windows.size() + 1);
    windows.add(json);
    return json;
  }

  @Test
  void takesTheNewestWindowsUntilThereAreEnoughOutcomes() {
    window(0, 1000, 9);
    window(380, 20, 1);
    window(90, 10, 2);
    windows.add(TallyJson.of(new Tally()));
    JsonNode recent = Recent.of(windows);
    assertThat(recent.get("outcomes").asLong()).isEqualTo(500);
    assertThat(recent.at("/confusion/a/b").asLong()).isEqualTo(30);
    assertThat(recent.get("logLoss").asDouble()).isEqualTo(1.2);
    assertThat(List.of(recent.get("start").asInt(), recent.get("end").asInt()))
        .containsExactly(1, 3);
  }

  @Test
  void keepsTheRateOfAWindowWhoseCellsWereCut() {
    window(75, 25, 1).put("truncated", true).putObject("confusion");
    assertThat(Recent.of(windows).get("errorRate").asDouble()).isEqualTo(0.25);
  }

  @Test
  void hasNoRateWithoutOutcomes() {
    assertThat(Recent.of(windows).get("errorRate").isNull()).isTrue();
  }
}
