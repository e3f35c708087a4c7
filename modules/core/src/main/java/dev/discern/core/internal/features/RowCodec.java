package dev.discern.core.internal.features;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import dev.discern.core.internal.binary.ShortNumbers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Rows and their features as part of a larger format, whose version covers them.
 *
 * <pre>
 * row:       doubles numbers | for each discovered category: optional text level
 * short row: for each number: a {@link ShortNumbers decimal} | for each category: optional short text
 * features:  int count | each: text name | byte type | int array length | text transform
 *                              int levels | each: text
 * </pre>
 */
public final class RowCodec {
  private RowCodec() {}

  public static ByteWriter write(ByteWriter out, Row row) {
    out.putDoubles(row.numbers());
    for (String level : row.levels()) {
      out.putText(level);
    }
    return out;
  }

  public static Row read(ByteReader in, Features features) {
    return withLevels(features, in.getDoubles(features.dimension()), in::getOptionalText);
  }

  private static Row withLevels(
      Features features, double[] numbers, Supplier<@Nullable String> nextLevel) {
    if (features.categories() == 0) {
      return Row.of(features, numbers);
    }
    @Nullable String[] levels = new String[features.categories()];
    for (int i = 0; i < levels.length; i++) {
      levels[i] = nextLevel.get();
    }
    return new Row(features, numbers, levels);
  }

  /**
   * Writes a row in the form that takes the fewest bytes, for rows that are kept in great numbers.
   */
  public static ByteWriter writeShort(ByteWriter out, Row row) {
    for (double number : row.numbers()) {
      ShortNumbers.write(out, number);
    }
    for (String level : row.levels()) {
      out.putShortText(level);
    }
    return out;
  }

  public static Row readShort(ByteReader in, Features features) {
    double[] numbers = new double[features.dimension()];
    for (int j = 0; j < numbers.length; j++) {
      numbers[j] = ShortNumbers.read(in);
    }
    return withLevels(features, numbers, in::getOptionalShortText);
  }

  /** Writes the layout of the features' rows, without the rules by which records are read. */
  public static ByteWriter writeFeatures(ByteWriter out, Features features) {
    out.putInt(features.all().size());
    for (Feature feature : features.all()) {
      out.putText(feature.name())
          .putConstant(feature.type())
          .putInt(feature.array() ? feature.width() : 0)
          .putText(feature.transform().toString())
          .putInt(feature.levels().size());
      feature.levels().forEach(out::putText);
    }
    return out;
  }

  public static Features readFeatures(ByteReader in) {
    List<Features.Declaration> declared = new ArrayList<>();
    try {
      for (int left = in.getCount(Integer.BYTES); left > 0; left--) {
        String name = in.getText();
        Feature.Type type = in.getConstant(Feature.Type.values());
        int arrayLength = in.getInt() & Short.MAX_VALUE;
        Transform transform = Transform.parse(in.getText());
        List<String> levels = new ArrayList<>();
        for (int count = in.getCount(Integer.BYTES); count > 0; count--) {
          levels.add(in.getText());
        }
        declared.add(
            new Features.Declaration(
                name, arrayLength, FeatureOptions.of(type, transform, levels)));
      }
    } catch (IllegalArgumentException e) {
      throw in.damaged("a feature has an unknown transform");
    }
    return new Features(declared, MissingPolicy.REJECT, Times.DateOrder.AUTO);
  }
}
