package dev.discern.system.http;

import static dev.discern.system.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.server.HttpServer;
import dev.discern.system.OnBroker;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The dashboard in Chromium. */
class DashboardIT extends OnBroker {
  private static final List<String> HOSTILE =
      List.of(
          "<img src=x onerror=alert(1)>",
          "</svg><script>alert(1)</script>",
          "__proto__",
          "constructor",
          "\"quoted\" & 'so'",
          "فئة عربية",
          "a very long name ".repeat(8).strip());

  @Test
  void followsAPipelineFromNoDataThroughADriftToALostConnection() throws Exception {
    List<String> classes = List.of("genuine", "fraud");
    try (Browser browser = new Browser(folder.resolve("first-profile"));
        Instance instance = new Instance(broker, folder, Map.of("name", "payments"))) {
      browser.open(instance.http.address());
      browser.sees("#health", "Waiting for labels");
      browser.sees("#start", "payments.labels", "payments.observations", "\"label\":");
      browser.photograph("no-data");

      // With more examples, a model of the first few might score the rest.
      instance.teach(classes, 2);
      browser.sees("#start", "The model is ready", "2 received");
      browser.photograph("no-outcomes");
      instance.teach(classes, 100);
      for (int round = 0; round < 2; round++) {
        instance.judge(classes, 300);
        browser.sees("#total", "of " + outcomes(instance));
      }
      browser.sees("#health", "Healthy");
      assertThat(browser.all("#start").get(0).isDisplayed()).isFalse();
      assertThat(browser.all("#confusion .cell")).hasSize(4);
      assertThat(browser.all("#plane .region")).hasSize(2);

      instance.judge(List.of("fraud", "genuine"), 300);
      browser.sees("#drifts", "Drift at");
      browser.all("#classes [data-scope=total]").get(0).click();
      browser.sees("#classes", outcomes(instance));
      browser.photograph("two-classes-drift");
      assertThat(browser.complaints()).isEmpty();

      int port = instance.http.port();
      instance.http.close();
      browser.sees("#health", "Connection lost");
      browser.photograph("connection-lost");
      try (HttpServer again =
          new HttpServer(
              instance.pipeline.settings().with(HttpSettings.HTTP_PORT, "" + port),
              instance.pipeline)) {
        assertThat(again.port()).isEqualTo(port);
        browser.sees("#health", "Healthy");
      }
    }
  }

  @Test
  void showsFortyClassesWithHostileNamesAsTextBehindATokenAndOnAPhone() throws Exception {
    List<String> classes =
        Stream.concat(
                HOSTILE.stream(), IntStream.range(HOSTILE.size(), 40).mapToObj(k -> "kind " + k))
            .toList();
    try (Browser browser = new Browser(folder.resolve("second-profile"));
        Instance instance =
            new Instance(
                broker,
                folder,
                Map.of(
                    "name",
                    "forty",
                    "http.token",
                    "secret",
                    "model.kind",
                    "auto",
                    "output.explain",
                    "2"))) {
      // A blend is judged only after a second model of the same classes, and only until the rows
      // have doubled. One batch can give one model, and the labels below can overtake the next.
      instance.teach(classes, 400);
      instance.teach(classes, 400);
      instance.send(
          instance.topics.observations(), "bad", "{\"a\":\"<img src=x>\",\"b\":1,\"c\":1}");
      instance.judge(classes, 1500);
      browser.open(instance.http.address().replace("//", "//anyone:secret@"));
      browser.sees("#classes", HOSTILE.toArray(String[]::new));
      browser.sees("#rejects", "<img src=x>");
      browser.sees("#standings", "leads with");
      browser.sees("#flags", "a +");
      browser.sees("#mistakes", "but labelled");
      assertThat(browser.all("main img, main script")).isEmpty();
      patiently().until(() -> browser.all("#confusion .cell").size() == 40 * 40);
      assertThat(browser.all("#plane .region")).hasSize(40);
      browser.photograph("forty-classes");
      browser.look(1280, "dark");
      browser.photograph("forty-classes-dark");
      browser.look(375, "dark");
      patiently().until(() -> browser.number("document.documentElement.scrollWidth") <= 375);
      browser.photograph("phone-dark");
      browser.look(375, "light");
      browser.photograph("phone");
      assertThat(browser.complaints()).isEmpty();
    }
  }

  private static String outcomes(Instance instance) {
    return String.format(Locale.ROOT, "%,d outcomes", instance.outcomes());
  }
}
