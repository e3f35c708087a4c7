package dev.discern.formats.internal.quality;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.quality.Confusion;
import dev.discern.core.internal.quality.Tally;

/** A tally as JSON. A measure that is not defined is null. */
public final class TallyJson {
  private TallyJson() {}

  public static ObjectNode of(Tally tally) {
    Confusion confusion = tally.confusion();
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("outcomes", confusion.outcomes())
            .put("errors", confusion.errors());
    put(json, "errorRate", (double) confusion.errors() / confusion.outcomes());
    Confusion.Interval accuracy = confusion.accuracyInterval();
    json.putArray("errorInterval").add(1 - accuracy.upper()).add(1 - accuracy.lower());
    put(json, "kappa", confusion.kappa());
    put(json, "logLoss", tally.logLoss());
    put(json, "brierScore", tally.brierScore());
    put(json, "majorityErrorRate", 1 - confusion.noInformationRate());
    put(json, "noChangeErrorRate", 1 - tally.repeatAccuracy());
    ObjectNode cells = json.putObject("confusion");
    confusion.cells().forEach((actual, row) -> row.forEach(cells.putObject(actual)::put));
    ObjectNode classes = json.putObject("classes");
    for (String label : confusion.classes()) {
      Confusion.ClassMeasures measures = confusion.of(label);
      ObjectNode one =
          classes
              .putObject(label)
              .put("actual", measures.actual())
              .put("predicted", measures.predicted());
      put(one, "precision", measures.positivePredictiveValue());
      put(one, "recall", measures.sensitivity());
      put(one, "f1", measures.f1());
    }
    ArrayNode calibration = json.putArray("calibration");
    for (int b = 0; b < Tally.BINS; b++) {
      Tally.Bin bin = tally.calibration(b);
      if (bin.outcomes() > 0) {
        calibration
            .addObject()
            .put("outcomes", bin.outcomes())
            .put("confidence", bin.confidence())
            .put("accuracy", bin.accuracy());
      }
    }
    return json;
  }

  /** Puts the number, or null if it is not finite. */
  public static void put(ObjectNode json, String name, double value) {
    json.put(name, Double.isFinite(value) ? Double.valueOf(value) : null);
  }
}
