package dev.discern.formats.internal.settings;

import java.util.List;

/** The HTTP server. */
public final class HttpSettings {
  public static final Setting<String> HTTP_HOST =
      Setting.text("http.host", "127.0.0.1", "The address to listen on.");
  public static final Setting<Integer> HTTP_PORT =
      Setting.whole("http.port", 8080, 0, 65535, "The port to listen on; 0 takes a free one.");
  static final List<Setting<?>> ALL = List.of(HTTP_HOST, HTTP_PORT);

  private HttpSettings() {}
}
