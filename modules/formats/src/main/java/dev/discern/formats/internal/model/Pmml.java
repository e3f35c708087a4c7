package dev.discern.formats.internal.model;

import static java.util.Objects.requireNonNull;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.settings.RecordSettings;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import javax.xml.stream.XMLStreamException;

/** Writes an LDA model as a PMML 4.4 regression model: the softmax of one linear score a class. */
public final class Pmml {
  private final TrainedModel model;
  private final PmmlXml xml;
  private final Features features;
  private final List<String> classes;

  /** PMML has one namespace for inputs, the target, derived fields and outputs. */
  private final Set<String> names = new HashSet<>();

  /** By column: the input field, which a category's columns share, and the field that is scored. */
  private final String[] inputs;

  private final String[] predictors;
  private final String target;

  private Pmml(TrainedModel model, PmmlXml xml) {
    this.model = model;
    this.xml = xml;
    features = model.features();
    classes = model.classifier().classes();
    inputs = new String[features.dimension()];
    for (Features.Field field : features.fields()) {
      int end = field.offset() + field.width();
      if (field.categorical()) {
        Arrays.fill(inputs, field.offset(), end, unique(field.name()));
      } else {
        IntStream.range(field.offset(), end)
            .forEach(j -> inputs[j] = unique(features.columns().get(j)));
      }
    }
    target = unique(model.settings().get(RecordSettings.LABEL_FIELD));
    predictors = new String[inputs.length];
    Arrays.setAll(
        predictors,
        j ->
            transform(j)[0].equals("none")
                ? inputs[j]
                : unique(transform(j)[0] + "(" + inputs[j] + ")"));
  }

  /**
   * Writes a document that is to be stored as UTF-8, and leaves the writer open. Throws {@link
   * InputException}, with nothing written, for a model that PMML cannot express.
   */
  public static void write(TrainedModel model, Writer out) throws IOException {
    if (model.classifier().linearForm(0, model.features().dimension()) == null) {
      throw new InputException(
          "Only plain LDA without costs can be exported as PMML: that takes model.kind=lda, no model.costs, and neither model.half-life=auto nor model.rule=predictive");
    }
    StringWriter text = new StringWriter();
    try {
      new Pmml(model, new PmmlXml(text)).document();
    } catch (XMLStreamException e) {
      throw new IOException(e);
    }
    out.write(text.toString());
    out.flush();
  }

  private String unique(String wanted) {
    String name = wanted;
    while (!names.add(name)) {
      name += "_";
    }
    return name;
  }

  /** The name of a column's transform, then its parameters. */
  private String[] transform(int column) {
    return features.transform(column).toString().split("[:,]", -1);
  }

  private void document() throws XMLStreamException {
    xml.open("PMML", "xmlns", "http://www.dmg.org/PMML-4_4", "version", "4.4");
    xml.open(
        "Header",
        "description",
        "Linear discriminant analysis of " + model.examples() + " rows",
        "modelVersion",
        model.version());
    xml.empty("Application", "name", "Discern");
    xml.close();
    dictionary();
    xml.open(
        "RegressionModel",
        "functionName",
        "classification",
        "algorithmName",
        "LDA",
        "normalizationMethod",
        "softmax");
    xml.open("MiningSchema");
    xml.empty("MiningField", "name", target, "usageType", "target");
    for (String input : new LinkedHashSet<>(List.of(inputs))) {
      xml.empty("MiningField", "name", input);
    }
    xml.close();
    xml.open("Output");
    for (String label : classes) {
      xml.empty(
          "OutputField",
          "name",
          unique("probability(" + label + ")"),
          "optype",
          "continuous",
          "dataType",
          "double",
          "feature",
          "probability",
          "value",
          label);
    }
    xml.close();
    transformations();
    for (int k = 0; k < classes.size(); k++) {
      table(classes.get(k), requireNonNull(model.classifier().linearForm(k, inputs.length)));
    }
    xml.close();
    xml.close();
    xml.finish();
  }

  private void dictionary() throws XMLStreamException {
    xml.open("DataDictionary");
    category(target, classes);
    for (Features.Field field : features.fields()) {
      if (field.categorical()) {
        category(inputs[field.offset()], field.levels());
        continue;
      }
      for (int i = 0; i < field.width(); i++) {
        xml.empty(
            "DataField",
            "name",
            inputs[field.offset() + i],
            "optype",
            "continuous",
            "dataType",
            "double");
      }
    }
    xml.close();
  }

  private void category(String name, List<String> values) throws XMLStreamException {
    xml.open("DataField", "name", name, "optype", "categorical", "dataType", "string");
    for (String value : values) {
      xml.empty("Value", "value", value);
    }
    xml.close();
  }

  private void transformations() throws XMLStreamException {
    if (Arrays.equals(inputs, predictors)) {
      return;
    }
    xml.open("LocalTransformations");
    for (int j = 0; j < inputs.length; j++) {
      if (!predictors[j].equals(inputs[j])) {
        xml.open(
            "DerivedField", "name", predictors[j], "optype", "continuous", "dataType", "double");
        expression(inputs[j], transform(j));
        xml.close();
      }
    }
    xml.close();
  }

  /** Each transform is a function of the input, or (that − shift) / scale. */
  private void expression(String input, String[] words) throws XMLStreamException {
    double first = words.length > 1 ? Double.parseDouble(words[1]) : 0;
    boolean power = words[0].equals("boxcox") && first != 0;
    boolean affine = power || words[0].equals("standardise");
    if (affine) {
      xml.open("Apply", "function", "/");
      xml.open("Apply", "function", "-");
    }
    switch (words[0]) {
      case "standardise" -> xml.empty("FieldRef", "field", input);
      case "log", "sqrt", "boxcox" -> {
        xml.open("Apply", "function", power ? "pow" : words[0].equals("sqrt") ? "sqrt" : "ln");
        xml.empty("FieldRef", "field", input);
        if (power) {
          xml.constant(first);
        }
        xml.close();
      }
      default -> throw new InputException("The transform " + words[0] + " has no form in PMML");
    }
    if (affine) {
      xml.constant(power ? 1 : first);
      xml.close();
      xml.constant(power ? first : Double.parseDouble(words[2]));
      xml.close();
    }
  }

  /** The schema wants every numeric predictor before the first categorical one. */
  private void table(String label, double[] form) throws XMLStreamException {
    xml.open("RegressionTable", "intercept", form[inputs.length], "targetCategory", label);
    for (Features.Field field : features.fields()) {
      for (int j = field.offset();
          !field.categorical() && j < field.offset() + field.width();
          j++) {
        xml.empty("NumericPredictor", "name", predictors[j], "coefficient", form[j]);
      }
    }
    for (Features.Field field : features.fields()) {
      for (int level = 1; level < field.levels().size(); level++) {
        xml.empty(
            "CategoricalPredictor",
            "name",
            inputs[field.offset()],
            "value",
            field.levels().get(level),
            "coefficient",
            form[field.offset() + level - 1]);
      }
    }
    xml.close();
  }
}
