package dev.discern.system.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.ModelCodec;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.state.Chunks;
import dev.discern.system.faults.Evidence.Entry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each test spoils the topics of a faultless run in one way. */
class CheckerTest {
  private static final Settings SETTINGS = Settings.of(Map.of("features", "x[1]"));
  private static final double[] ROWS = {0, 1, 2, 3.5};
  private static final String TOTAL =
      "{'outcomes':4,'errors':1,'predictions':4,'rejects':{'not-json':1},"
          + "'confusion':{'a':{'a':2},'b':{'a':1,'b':1}}}";

  private final Evidence topics =
      new Evidence(
          new ArrayList<>(),
          new ArrayList<>(),
          new ArrayList<>(),
          new ArrayList<>(),
          new ArrayList<>(),
          new ArrayList<>());

  @BeforeEach
  void aFaultlessRun() {
    add(topics.labels(), "0", "{'label':'b'}"); // Corrected below.
    for (int i = 0; i < ROWS.length; i++) {
      add(topics.observations(), "" + i, "{'x':[" + ROWS[i] + "]}");
      add(topics.labels(), "" + i, i < 2 ? "{'label':'a'}" : "{'label':'b'}");
      add(topics.predictions(), "" + i, "{'class':'" + (i < 3 ? "a" : "b") + "','model':2}");
    }
    add(topics.observations(), "bad", "{");
    topics.rejects().add(new Entry(0, 0, "bad", new byte[0], "discern.observations/0/4"));
    publish(2, ROWS);
    add(topics.metrics(), "total", TOTAL);
  }

  @Test
  void aFaultlessRunPasses() {
    assertThat(violations()).isEmpty();
  }

  @Test
  void lostRecordsAreFound() {
    topics.predictions().remove(1);
    topics.rejects().clear();
    assertThat(violations()).contains("lost prediction", "lost reject");
  }

  @Test
  void doubledRecordsAreFound() {
    topics.predictions().add(topics.predictions().get(1));
    topics.rejects().add(topics.rejects().get(0));
    assertThat(violations()).containsExactly("doubled prediction", "doubled reject");
  }

  @Test
  void aPredictionForARejectedObservationIsFound() {
    add(topics.predictions(), "bad", "{'class':'a','model':2}");
    assertThat(violations()).containsExactly("unfounded prediction");
  }

  @Test
  void aLabelLearnedTwiceOrNeverIsFound() {
    publish(3, 0, 1, 2, 3.5, 3.5);
    assertThat(violations()).contains("rows learned");
    publish(4, 0, 1, 2);
    assertThat(violations()).contains("rows learned");
  }

  @Test
  void aBlendIsHeldToItsCountsAlone() {
    Settings blend = SETTINGS.with(Map.of("model.kind", "auto"));
    publish(3, 0, 1, 2, 3.6);
    assertThat(Checker.check(topics, blend).violations()).isEmpty();
    publish(4, 0, 1, 2, 3.5, 3.5);
    assertThat(Checker.check(topics, blend).violations()).containsOnlyKeys("rows learned");
  }

  @Test
  void aSlightlyDifferentModelIsFound() {
    publish(3, 0, 1, 2, 3.5 + 1e-5);
    assertThat(violations()).containsExactly("posteriors");
  }

  @Test
  void versionsThatDoNotRiseAreFound() {
    publish(2, ROWS);
    topics.predictions().remove(3);
    add(topics.predictions(), "3", "{'class':'b','model':1}");
    assertThat(violations()).containsExactly("model version did not rise", "older model served");
  }

  @Test
  void wrongTotalsAreFound() {
    add(topics.metrics(), "total", TOTAL.replace(":1", ":2").replace(":4", ":5"));
    assertThat(violations())
        .containsExactly(
            "confusion matrix",
            "count of errors",
            "count of outcomes",
            "count of predictions",
            "count of rejects");
  }

  private Set<String> violations() {
    return Checker.check(topics, SETTINGS).violations().keySet();
  }

  private void publish(long version, double... rows) {
    MomentSet moments = new MomentSet(1);
    Arrays.stream(rows).forEach(x -> moments.add(x < 2 ? "a" : "b", new double[] {x}));
    Chunks.split("" + version, ModelCodec.encode(TrainedModel.fit(version, moments, SETTINGS)))
        .forEach(piece -> topics.models().add(new Entry(0, version, piece.key, piece.value, null)));
  }

  private static void add(List<Entry> topic, String key, String json) {
    topic.add(new Entry(0, topic.size(), key, json.replace('\'', '"').getBytes(UTF_8), null));
  }
}
