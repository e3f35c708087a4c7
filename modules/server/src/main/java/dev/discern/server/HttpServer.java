package dev.discern.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.server.pipeline.PipelineView;
import io.javalin.Javalin;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Handler;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The routes of one instance; docs/http.md describes them. */
public final class HttpServer implements AutoCloseable {
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
          "X-Content-Type-Options",
          "nosniff",
          "Referrer-Policy",
          "no-referrer",
          "Cache-Control",
          "no-store");

  private final Javalin app;
  private final Exporter exporter;
  private final @Nullable Ingest ingest;
  private final String host;

  public HttpServer(Settings settings, PipelineView pipeline) {
    this(settings, pipeline, RequestBodies.Limits.of(settings));
  }

  HttpServer(Settings settings, PipelineView pipeline, RequestBodies.Limits limits) {
    host = settings.get(HttpSettings.HTTP_HOST);
    Access access = new Access(settings);
    RequestBodies bodies = new RequestBodies(limits);
    exporter = new Exporter(pipeline);
    ingest = settings.get(HttpSettings.INGEST) ? new Ingest(settings, pipeline) : null;
    app =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.routes.before(
                  http -> {
                    HEADERS.forEach(http::header);
                    access.check(http);
                  });
              config.routes.exception(Refusal.class, Refusal::answer);
              Assets.serve(config.routes);
              health(config.routes, pipeline);
              views(config.routes, pipeline);
              config.routes.post(
                  "/api/score", bodies.readFor(new Scoring(settings, pipeline::model)::answer));
              ingest(config.routes, ingest, bodies);
              config.routes.get(
                  "/metrics",
                  http ->
                      http.contentType(Exporter.CONTENT_TYPE)
                          .result(exporter.scrape().getBytes(UTF_8)));
            });
    app.start(host, settings.get(HttpSettings.HTTP_PORT));
  }

  private static void health(RoutesConfig routes, PipelineView pipeline) {
    probe(routes, Access.LIVE, pipeline::stuck, "live");
    probe(routes, Access.READY, pipeline::obstacle, "ready");
  }

  private static void probe(
      RoutesConfig routes, String path, Supplier<Optional<String>> trouble, String healthy) {
    Handler handler =
        http -> {
          Optional<String> found = trouble.get();
          http.status(found.isEmpty() ? 200 : 503).result(found.orElse(healthy) + "\n");
        };
    routes.get(path, handler);
    // Left to itself, Javalin answers every HEAD with 200, and some load balancers probe with it.
    routes.head(path, handler);
  }

  private static void views(RoutesConfig routes, PipelineView pipeline) {
    ModelViews models = new ModelViews(pipeline);
    QualityViews quality = new QualityViews(pipeline);
    StatusView status = new StatusView(pipeline);
    Map.<String, Supplier<JsonNode>>of(
            "/api/status", status::json,
            "/api/model", models::summary,
            "/api/model/shape", models::shape,
            "/api/models", models::history,
            "/api/quality", quality::whole,
            "/api/quality/brief", quality::brief)
        .forEach(
            (path, view) ->
                routes.get(
                    path,
                    http ->
                        http.contentType("application/json")
                            .result(view.get().toString().getBytes(UTF_8))));
  }

  private static void ingest(RoutesConfig routes, @Nullable Ingest ingest, RequestBodies bodies) {
    Handler closed =
        http -> {
          throw new Refusal(404, "ingest-off", "This route needs the setting http.ingest=true");
        };
    routes.post(
        Ingest.OBSERVATIONS,
        ingest == null ? closed : sameSite(bodies.readFor(ingest::observations)));
    routes.post(Ingest.LABELS, ingest == null ? closed : sameSite(bodies.readFor(ingest::labels)));
  }

  private static Handler sameSite(Handler handler) {
    return http -> {
      CrossSite.refuse(http::header);
      handler.handle(http);
    };
  }

  public int port() {
    return app.port();
  }

  /** Where a browser on this machine finds the dashboard. */
  public String address() {
    String name = host.isEmpty() || host.matches("0\\.0\\.0\\.0|\\[?::]?") ? "localhost" : host;
    return "http://"
        + (name.contains(":") && !name.startsWith("[") ? "[" + name + "]" : name)
        + ":"
        + port()
        + "/";
  }

  @Override
  public void close() {
    app.stop();
    exporter.close();
    if (ingest != null) {
      ingest.close();
    }
  }
}
