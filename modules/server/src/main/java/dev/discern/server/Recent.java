package dev.discern.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.quality.Tally;
import dev.discern.formats.internal.quality.TallyJson;
import java.util.ArrayList;
import java.util.List;

/**
 * The newest windows taken together. They are chosen by their outcomes, not by the clock, so the
 * rate is as precise for slow or late labels as for a torrent.
 */
final class Recent {
  private static final int OUTCOMES = 500;
  private static final List<String> MEANS = List.of("logLoss", "brierScore", "noChangeErrorRate");

  private Recent() {}

  /**
   * @param windows oldest first
   */
  static ObjectNode of(JsonNode windows) {
    List<JsonNode> taken = new ArrayList<>();
    long outcomes = 0;
    for (int w = windows.size() - 1; w >= 0 && outcomes < OUTCOMES; w--) {
      long more = windows.get(w).path("outcomes").asLong();
      if (more > 0) {
        taken.add(windows.get(w));
        outcomes += more;
      }
    }
    Tally tally = new Tally();
    for (JsonNode window : taken) {
      for (var row : window.path("confusion").properties()) {
        for (var cell : row.getValue().properties()) {
          tally.confusion().add(row.getKey(), cell.getKey(), cell.getValue().asLong());
        }
      }
    }
    ObjectNode json = TallyJson.of(tally);
    json.remove("calibration");
    MEANS.forEach(name -> TallyJson.put(json, name, mean(taken, name)));
    if (taken.stream().anyMatch(window -> window.has("truncated"))) {
      // The cells are incomplete, but the counts are not.
      long errors = taken.stream().mapToLong(window -> window.path("errors").asLong()).sum();
      json.put("truncated", true)
          .put("outcomes", outcomes)
          .put("errors", errors)
          .put("errorRate", (double) errors / outcomes);
      List.of("errorInterval", "kappa", "majorityErrorRate").forEach(json::putNull);
    }
    if (!taken.isEmpty()) {
      json.put("start", taken.get(taken.size() - 1).path("start").asLong())
          .put("end", taken.get(0).path("end").asLong());
    }
    return json;
  }

  private static double mean(List<JsonNode> windows, String name) {
    double sum = 0;
    double outcomes = 0;
    for (JsonNode window : windows) {
      if (window.path(name).isNumber()) {
        sum += window.path(name).asDouble() * window.path("outcomes").asDouble();
        outcomes += window.path("outcomes").asDouble();
      }
    }
    return sum / outcomes;
  }
}
