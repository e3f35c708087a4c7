package dev.discern.cli.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.discern.core.internal.quality.Confusion;
import dev.discern.formats.internal.quality.TallyJson;
import java.util.List;

/** A confusion matrix and its measures, laid out as R's caret::confusionMatrix has them. */
final class CaretJson {
  private CaretJson() {}

  /**
   * @param classes the order of the rows and columns. Of two, the first is the positive one.
   */
  static ObjectNode of(Confusion confusion, List<String> classes) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ArrayNode matrix = json.putArray("rowsPredictedColumnsActual");
    for (String predicted : classes) {
      ArrayNode row = matrix.addArray();
      classes.forEach(actual -> row.add(confusion.count(actual, predicted)));
    }
    ObjectNode overall = json.putObject("overall");
    TallyJson.put(overall, "Accuracy", confusion.accuracy());
    TallyJson.put(overall, "Kappa", confusion.kappa());
    TallyJson.put(overall, "AccuracyLower", confusion.accuracyInterval().lower());
    TallyJson.put(overall, "AccuracyUpper", confusion.accuracyInterval().upper());
    TallyJson.put(overall, "AccuracyNull", confusion.noInformationRate());
    TallyJson.put(overall, "AccuracyPValue", confusion.accuracyPValue());
    TallyJson.put(overall, "McnemarPValue", confusion.mcnemarPValue());
    if (classes.size() == 2) {
      return json.set("byClass", measures(confusion.of(classes.get(0))));
    }
    ArrayNode byClass = json.putArray("byClass");
    classes.forEach(
        label -> byClass.add(measures(confusion.of(label)).put("_row", "Class: " + label)));
    return json;
  }

  private static ObjectNode measures(Confusion.ClassMeasures one) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    TallyJson.put(json, "Sensitivity", one.sensitivity());
    TallyJson.put(json, "Specificity", one.specificity());
    TallyJson.put(json, "Pos Pred Value", one.positivePredictiveValue());
    TallyJson.put(json, "Neg Pred Value", one.negativePredictiveValue());
    TallyJson.put(json, "Precision", one.positivePredictiveValue());
    TallyJson.put(json, "Recall", one.sensitivity());
    TallyJson.put(json, "F1", one.f1());
    TallyJson.put(json, "Prevalence", one.prevalence());
    TallyJson.put(json, "Detection Rate", one.detectionRate());
    TallyJson.put(json, "Detection Prevalence", one.detectionPrevalence());
    TallyJson.put(json, "Balanced Accuracy", one.balancedAccuracy());
    return json;
  }
}
