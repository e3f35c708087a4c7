package dev.discern.server;

import static java.util.Objects.requireNonNull;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;

/** Serves the dashboard's files from the class path. */
final class Assets {
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
  private static final Pattern OWN = Pattern.compile("[a-z]+\\.(css|js|svg)");

  private Assets() {}

  static void serve(RoutesConfig routes) {
    String charts = "/META-INF/resources/webjars/uplot/" + chartsVersion() + "/dist/";
    routes.get("/", http -> send(http, "dashboard/index.html"));
    routes.get("/assets/lib/uplot.js", http -> send(http, charts + "uPlot.esm.js"));
    routes.get("/assets/lib/uplot.css", http -> send(http, charts + "uPlot.min.css"));
    routes.get(
        "/assets/{name}",
        http -> {
          String name = http.pathParam("name");
          if (!OWN.matcher(name).matches()) {
            throw notFound();
          }
          send(http, "dashboard/" + name);
        });
  }

  private static String chartsVersion() {
    try (InputStream pom =
        Assets.class.getResourceAsStream("/META-INF/maven/org.webjars.npm/uplot/pom.properties")) {
      Properties properties = new Properties();
      properties.load(requireNonNull(pom, "The uplot WebJar is not on the class path"));
      return properties.getProperty("version");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void send(Context http, String resource) throws IOException {
    try (InputStream bytes = Assets.class.getResourceAsStream(resource)) {
      if (bytes == null) {
        throw notFound();
      }
      http.contentType(
              TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)) + "; charset=utf-8")
          .result(bytes.readAllBytes());
    }
  }

  private static Refusal notFound() {
    return new Refusal(404, "not-found", "The dashboard has no such file");
  }
}
