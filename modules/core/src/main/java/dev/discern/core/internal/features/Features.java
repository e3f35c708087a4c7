package dev.discern.core.internal.features;

import dev.discern.core.InputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The features that make up a row, in order, and the rules by which their values are read. Two are
 * equal if their rows have the same layout and meaning, whatever those rules. Immutable.
 */
public final class Features {
  private static final int MOST_COLUMNS = 20_000;
  private static final Pattern ARRAY = Pattern.compile("(?s)(.*)\\[(\\d{1,9})]");

  private final List<Feature> all = new ArrayList<>();
  private final Map<Feature.Key, Feature> byKey = new HashMap<>();
  private final List<String> numberNames = new ArrayList<>();
  private final MissingPolicy missing;
  private final Times.DateOrder dateOrder;
  private final String signature;
  private final int categories;

  /**
   * A feature as the settings name it.
   *
   * @param arrayLength 0 unless it is an array
   */
  public record Declaration(String name, int arrayLength, FeatureOptions options) {}

  /** Throws {@link InputException} for declarations that contradict each other. */
  public Features(List<Declaration> declared, MissingPolicy missing, Times.DateOrder dateOrder) {
    this.missing = missing;
    this.dateOrder = dateOrder;
    int levels = 0;
    for (Declaration one : declared) {
      Feature feature = Feature.of(one.name, one.arrayLength, one.options, dimension(), levels);
      levels += feature.type() == Feature.Type.CATEGORY ? 1 : 0;
      if (dimension() + feature.width() + levels > MOST_COLUMNS) {
        throw new InputException("There are more than " + MOST_COLUMNS + " features; use fewer");
      }
      if (byKey.put(feature.key(), feature) != null) {
        throw new InputException("There are two features named '" + one.name + "'; list it once");
      }
      all.add(feature);
      IntStream.range(0, feature.width()).mapToObj(feature::numberName).forEach(numberNames::add);
    }
    categories = levels;
    signature = all.stream().map(Feature::signature).collect(Collectors.joining(","));
  }

  /** Plain numbers, all of which every row must have. A name that repeats gains a prime. */
  public static Features numbers(List<String> names) {
    Set<String> taken = new HashSet<>();
    List<Declaration> declared = new ArrayList<>();
    for (String name : names) {
      String unique = name;
      while (!taken.add(unique)) {
        unique += "'";
      }
      declared.add(new Declaration(unique, 0, FeatureOptions.NONE));
    }
    return new Features(declared, MissingPolicy.REJECT, Times.DateOrder.AUTO);
  }

  /**
   * Reads the setting {@code features}.
   *
   * @param options by the name of the feature
   */
  public static List<Declaration> parse(String list, Function<String, FeatureOptions> options) {
    List<Declaration> declared = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (String item : NameList.split(list)) {
      Matcher matcher = ARRAY.matcher(item);
      boolean array = matcher.matches() && !NameList.endsInEscape(matcher.group(1));
      String name = NameList.unescape(array ? matcher.group(1) : item);
      int length = array ? Integer.parseInt(matcher.group(2)) : 0;
      if (name.isEmpty() || (array && length == 0)) {
        throw new InputException("Setting features has an empty name or array: '" + list + "'");
      }
      if (!names.add(name)) {
        throw new InputException("Setting features names '" + name + "' twice; list it once");
      }
      declared.add(new Declaration(name, length, options.apply(name)));
    }
    return declared;
  }

  public List<Feature> all() {
    return Collections.unmodifiableList(all);
  }

  public @Nullable Feature find(Feature.Key key) {
    return byKey.get(key);
  }

  /** The features that pass the test, for rows that {@link Row#keep} makes. */
  public Features keep(Predicate<Feature.Key> kept) {
    List<Declaration> declared = new ArrayList<>();
    for (Feature one : all) {
      if (kept.test(one.key())) {
        FeatureOptions options = FeatureOptions.of(one.type(), one.transform(), one.levels());
        declared.add(new Declaration(one.name(), one.array() ? one.width() : 0, options));
      }
    }
    return new Features(declared, missing, dateOrder);
  }

  /** A name for each of a row's numbers. */
  public List<String> numberNames() {
    return Collections.unmodifiableList(numberNames);
  }

  /** How many numbers a row has. */
  public int dimension() {
    return numberNames.size();
  }

  /** How many levels a row has as text: one for each category whose levels are discovered. */
  public int categories() {
    return categories;
  }

  public MissingPolicy missing() {
    return missing;
  }

  public Times.DateOrder dateOrder() {
    return dateOrder;
  }

  /** Canonical text of the layout and meaning of a row. */
  public String signature() {
    return signature;
  }

  /**
   * Throws {@link InputException} unless these features can go on from what was learned with the
   * others. Features and levels may come and go, but one that stays must keep its form.
   *
   * @param learner who has learned them, as the subject of a sentence
   */
  public void requireSuccessorOf(Features learned, String learner) {
    Map<String, String> forms = new HashMap<>();
    learned.all.forEach(feature -> forms.put(feature.name(), feature.key().form()));
    for (Feature feature : all) {
      String form = forms.get(feature.name());
      if (form != null && !form.equals(feature.key().form())) {
        throw new InputException(
            "%s has learned '%s' as: %s, but the settings give: %s. Put the old form back, drop the feature at one start and add it again at the next, or retrain under a new 'name'"
                .formatted(learner, feature.name(), form, feature.key().form()));
      }
    }
    if (all.stream().noneMatch(feature -> forms.containsKey(feature.name()))) {
      throw new InputException(
          "%s has learned from the features '%s', and the settings give none of them: '%s'. Keep at least one, or retrain under a new 'name'"
              .formatted(learner, learned.signature, signature));
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Features that && signature.equals(that.signature);
  }

  @Override
  public int hashCode() {
    return signature.hashCode();
  }

  @Override
  public String toString() {
    return signature;
  }
}
