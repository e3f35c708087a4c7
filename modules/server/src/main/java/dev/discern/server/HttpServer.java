package dev.discern.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.formats.internal.model.ModelFile;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.formats.internal.settings.HttpSettings;
import dev.discern.formats.internal.settings.Settings;
import dev.discern.streams.internal.Pipeline;
import io.javalin.Javalin;

/** The health and model routes. */
public final class HttpServer implements AutoCloseable {
  private final Javalin app;

  public HttpServer(Settings settings, Pipeline pipeline) {
    app =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.routes.get(
                  "/", http -> http.result("Discern: /api/model, /health/live, /health/ready\n"));
              config.routes.get("/health/live", http -> http.result("live\n"));
              config.routes.get(
                  "/health/ready",
                  http -> {
                    boolean ready = pipeline.ready();
                    http.status(ready ? 200 : 503).result(ready ? "ready\n" : "not ready\n");
                  });
              config.routes.get(
                  "/api/model",
                  http -> {
                    TrainedModel model = pipeline.model();
                    http.contentType("application/json")
                        .status(model == null ? 404 : 200)
                        .result(
                            (model == null
                                    ? "{\"error\":\"There is no model yet\"}"
                                    : ModelFile.summary(model).toString())
                                .getBytes(UTF_8));
                  });
            });
    app.start(settings.get(HttpSettings.HTTP_HOST), settings.get(HttpSettings.HTTP_PORT));
  }

  public int port() {
    return app.port();
  }

  @Override
  public void close() {
    app.stop();
  }
}
