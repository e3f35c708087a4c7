package dev.discern.formats.internal.pmml;

import static dev.discern.formats.internal.pmml.PmmlExpression.apply;
import static dev.discern.formats.internal.pmml.PmmlExpression.constant;
import static dev.discern.formats.internal.pmml.PmmlExpression.field;
import static dev.discern.formats.internal.pmml.PmmlExpression.whole;
import static java.util.Objects.requireNonNull;

import dev.discern.core.InputException;
import dev.discern.core.internal.columns.Column;
import dev.discern.core.internal.columns.Design;
import dev.discern.core.internal.columns.TimeColumns;
import dev.discern.core.internal.features.Feature;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.features.MissingPolicy;
import dev.discern.core.internal.features.Transform;
import dev.discern.core.internal.moments.Spread;
import dev.discern.core.internal.stored.TrainedModel;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import javax.xml.stream.XMLStreamException;

/**
 * The user's features as PMML inputs, and the derived fields that turn them into numeric columns.
 */
final class PmmlFields {
  private static final double DAY_SECONDS = 86_400;

  private final PmmlXml xml;
  private final Features features;
  private final Design design;

  /** The mean of each column, which fills its gaps. */
  private final double[] means;

  /** PMML has one namespace for inputs, the target, derived fields and outputs. */
  private final Set<String> names = new HashSet<>();

  /** For each feature, its input field, or one for each element of an array. */
  private final Map<Feature, List<String>> inputs = new LinkedHashMap<>();

  PmmlFields(TrainedModel model, PmmlXml xml) {
    this.xml = xml;
    features = model.features();
    design = model.design();
    means = Spread.of(model.moments()).means();
    for (Feature feature : features.all()) {
      inputs.put(
          feature,
          feature.array()
              ? IntStream.range(0, feature.width())
                  .mapToObj(i -> unique(feature.numberName(i)))
                  .toList()
              : List.of(unique(feature.name())));
    }
  }

  String unique(String wanted) {
    String name = wanted;
    while (!names.add(name)) {
      name += "_";
    }
    return name;
  }

  String input(Feature feature, int element) {
    return requireNonNull(inputs.get(feature)).get(element);
  }

  void dataFields() throws XMLStreamException {
    for (Map.Entry<Feature, List<String>> entry : inputs.entrySet()) {
      Feature feature = entry.getKey();
      for (String name : entry.getValue()) {
        if (feature.categorical()) {
          category(
              name,
              feature.type() == Feature.Type.CATEGORY ? List.of() : feature.levels(),
              feature.sentinels());
        } else {
          xml.open(
              "DataField",
              "name",
              name,
              "optype",
              "continuous",
              "dataType",
              feature.type() == Feature.Type.TIME ? "dateTime" : "double");
          sentinels(feature.sentinels());
          xml.close();
        }
      }
    }
  }

  /** With no values listed, any is valid. */
  void category(String name, List<String> values, List<String> sentinels)
      throws XMLStreamException {
    xml.open("DataField", "name", name, "optype", "categorical", "dataType", "string");
    for (String value : values) {
      xml.empty("Value", "value", value);
    }
    sentinels(sentinels);
    xml.close();
  }

  private void sentinels(List<String> values) throws XMLStreamException {
    for (String value : values) {
      xml.empty("Value", "value", value, "property", "missing");
    }
  }

  void miningFields() throws XMLStreamException {
    for (Map.Entry<Feature, List<String>> entry : inputs.entrySet()) {
      Feature feature = entry.getKey();
      String fallback = feature.defaultValue();
      if (fallback != null && !feature.sentinels().isEmpty()) {
        throw new InputException(
            "PMML cannot tell an absent value from one that means \"no reading\", and feature "
                + feature.name()
                + " has both a default and such values");
      }
      if (fallback == null && feature.categorical() && takesGaps(feature)) {
        fallback = PmmlLevels.GAP;
      }
      for (String name : entry.getValue()) {
        if (fallback == null) {
          xml.empty("MiningField", "name", name);
        } else {
          boolean lenient = feature.type() == Feature.Type.DECLARED_CATEGORY && takesGaps(feature);
          xml.empty(
              "MiningField",
              "name",
              name,
              "missingValueReplacement",
              fallback,
              "invalidValueTreatment",
              lenient ? "asMissing" : "returnInvalid");
        }
      }
    }
  }

  private boolean takesGaps(Feature feature) {
    return features.missing() == MissingPolicy.LEARN || design.knows(Column.gap(feature.key()));
  }

  /** Writes the derived fields, and returns the field of each numeric column by its position. */
  Map<Integer, String> derivedFields() throws XMLStreamException {
    Map<Integer, String> predictors = new TreeMap<>();
    List<Column> columns = design.columns();
    boolean opened = false;
    for (int j = 0; j < columns.size(); j++) {
      Column column = columns.get(j);
      Feature feature = design.featureOf(column);
      if (feature.categorical()) {
        continue;
      }
      if (feature.type() == Feature.Type.NUMBER
          && column.role() == Column.Role.VALUE
          && feature.transform().isNone()
          && !takesGaps(feature)) {
        predictors.put(j, input(feature, column.element()));
        continue;
      }
      if (!opened) {
        xml.open("LocalTransformations");
        opened = true;
      }
      String function =
          feature.transform().isNone()
              ? "filled"
              : feature.transform().toString().split(":", -1)[0];
      boolean number = column.role() == Column.Role.VALUE && feature.type() == Feature.Type.NUMBER;
      predictors.put(
          j, unique(number ? function + "(" + design.names().get(j) + ")" : design.names().get(j)));
      xml.open(
          "DerivedField",
          "name",
          requireNonNull(predictors.get(j)),
          "optype",
          "continuous",
          "dataType",
          "double");
      expression(feature, column, means[j]).writeTo(xml);
      xml.close();
    }
    if (opened) {
      xml.close();
    }
    return predictors;
  }

  private PmmlExpression expression(Feature feature, Column column, double mean) {
    if (column.role() != Column.Role.VALUE) {
      PmmlExpression absent = absent(feature);
      return indicator(
          column.role() == Column.Role.GAP
              ? absent
              : apply("and", isMissing(input(feature, column.element())), apply("not", absent)));
    }
    boolean time = feature.type() == Feature.Type.TIME;
    String input = input(feature, time ? 0 : column.element());
    PmmlExpression value =
        time
            ? timeColumn(field(input), column.element())
            : transformed(field(input), feature.transform());
    return takesGaps(feature) ? apply("if", isMissing(input), constant(mean), value) : value;
  }

  private PmmlExpression absent(Feature feature) {
    PmmlExpression[] each =
        requireNonNull(inputs.get(feature)).stream()
            .map(PmmlFields::isMissing)
            .toArray(PmmlExpression[]::new);
    return each.length == 1 ? each[0] : apply("and", each);
  }

  private static PmmlExpression isMissing(String input) {
    return apply("isMissing", field(input));
  }

  private static PmmlExpression indicator(PmmlExpression condition) {
    return apply("if", condition, constant(1), constant(0));
  }

  /** As {@link TimeColumns} defines them. */
  private static PmmlExpression timeColumn(PmmlExpression time, int element) {
    if (element < TimeColumns.WAVES) {
      double radiansPerSecond = 2 * Math.PI / DAY_SECONDS * (element < 2 ? 1 : 2);
      return apply(
          element % 2 == 0 ? "sin" : "cos",
          apply("*", constant(radiansPerSecond), apply("dateSecondsSinceMidnight", time)));
    }
    // 1 January 1900 was a Monday.
    PmmlExpression weekday =
        apply("modulo", apply("dateDaysSinceYear", time, whole(1900)), whole(7));
    return indicator(apply("equal", weekday, whole(element - TimeColumns.WAVES + 1)));
  }

  private static PmmlExpression transformed(PmmlExpression x, Transform transform) {
    String[] words = transform.toString().split("[:,]", -1);
    double first = words.length > 1 ? Double.parseDouble(words[1]) : 0;
    return switch (words[0]) {
      case "none" -> x;
      case "log" -> apply("ln", x);
      case "sqrt" -> apply("sqrt", x);
      case "log1p" ->
          apply(
              "*",
              apply("if", apply("lessThan", x, constant(0)), constant(-1), constant(1)),
              apply("ln", apply("+", constant(1), apply("abs", x))));
      case "boxcox" ->
          first == 0
              ? apply("ln", x)
              : apply(
                  "/", apply("-", apply("pow", x, constant(first)), constant(1)), constant(first));
      case "standardise" ->
          apply("/", apply("-", x, constant(first)), constant(Double.parseDouble(words[2])));
      default -> throw new InputException("The transform " + words[0] + " has no form in PMML");
    };
  }
}
