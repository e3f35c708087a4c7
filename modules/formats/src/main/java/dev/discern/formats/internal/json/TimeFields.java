package dev.discern.formats.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.features.NameList;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.QualitySettings;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.text.Names;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Decides how a decoder writes a value that has a {@link TimeType}: as ISO 8601 text where the
 * field is read as a time, and as its underlying number where it is a numeric feature, an id or
 * anything else. Names are compared as the columns of files are. Not thread-safe.
 */
public final class TimeFields {
  /** Leaves every value as it is, and so may be shared. */
  public static final TimeFields NONE = new TimeFields(false);

  private static final String BEFORE = "before.";
  private static final String AFTER = "after.";

  /** Whether a field that no setting names is written as text too. */
  private final boolean all;

  /** The fields that are read as times, each with the values that mean "no reading" there. */
  private final Map<String, List<String>> times = new HashMap<>();

  /** The fields whose numbers are needed. */
  private final Set<String> numbers = new HashSet<>();

  /** For the fields of the current record that are in both sets, the text that was not written. */
  private final Map<String, String> withheld = new HashMap<>();

  private TimeFields(boolean all) {
    this.all = all;
  }

  private TimeFields(Settings settings, boolean all) {
    this(all);
    Map<String, List<String>> sentinels = settings.family(FeatureSettings.SENTINELS);
    Map<String, String> types = settings.family(FeatureSettings.TYPE);
    Set<String> others = new HashSet<>(types.keySet());
    if (!all) {
      others.addAll(NameList.items(settings.get(FeatureSettings.FEATURES)));
    }
    String timeField = settings.get(RecordSettings.TIME_FIELD);
    if (!timeField.isEmpty()) {
      times.put(Names.fold(timeField), List.of());
    }
    others.add(settings.get(QualitySettings.BY));
    types.forEach(
        (name, type) -> {
          if (type.equals("time")) {
            times.put(Names.fold(name), sentinels.getOrDefault(name, List.of()));
            others.remove(name);
          }
        });
    others.add(settings.get(RecordSettings.ID_FIELD));
    others.add(settings.get(RecordSettings.LABEL_ID_FIELD));
    others.add(settings.get(RecordSettings.LABEL_FIELD));
    keep(others);
  }

  /** For a reader that has yet to choose the features, and so must see which fields are times. */
  public static TimeFields all(Settings settings) {
    return new TimeFields(settings, true);
  }

  /** Only the features of the type {@code time}, and {@code time.field}. */
  public static TimeFields named(Settings settings) {
    return new TimeFields(settings, false);
  }

  /** Keeps the numbers of these fields too, and of all within them. See {@link #asTime}. */
  public TimeFields keep(Collection<String> fields) {
    fields.forEach(name -> numbers.add(Names.fold(name)));
    return this;
  }

  /** Writes the value of the field at which the generator stands. */
  public void write(TimeType type, JsonNode value, JsonGenerator out) throws IOException {
    String path = !all && times.isEmpty() ? "" : Names.fold(path(out.getOutputContext()));
    String name = isNamed(path) ? path : withoutEnvelope(path);
    List<String> sentinels = times.get(name);
    boolean wanted =
        sentinels == null ? all && !type.isQuantity() : !sentinels.contains(value.asText());
    String text = wanted ? type.text(value) : null;
    // A struct has no number to keep, and could not be read as a time beside it.
    if (text != null && (value.isObject() || !isKept(name))) {
      out.writeString(text);
      return;
    }
    if (text != null && sentinels != null && (name.equals(path) || path.startsWith(AFTER))) {
      withheld.put(name, text);
    }
    Json.write(value, out);
  }

  /** The text to read a field's time from, given what was written for it in the current record. */
  public String asTime(String field, String written) {
    return withheld.isEmpty() ? written : withheld.getOrDefault(Names.fold(field), written);
  }

  /** Forgets the current record. */
  public void clear() {
    if (!withheld.isEmpty()) {
      withheld.clear();
    }
  }

  private boolean isNamed(String name) {
    return times.containsKey(name) || isKept(name);
  }

  private boolean isKept(String name) {
    for (int end = name.length(); end > 0; end = name.lastIndexOf('.', end - 1)) {
      if (numbers.contains(name.substring(0, end))) {
        return true;
      }
    }
    return false;
  }

  private static String withoutEnvelope(String path) {
    return path.startsWith(AFTER) || path.startsWith(BEFORE)
        ? path.substring(path.indexOf('.') + 1)
        : path;
  }

  /** Such as {@code after.due}. The index of an array is a step too, so no feature matches it. */
  private static String path(JsonStreamContext place) {
    if (place.inRoot()) {
      return "";
    }
    String step = place.inArray() ? "[]" : place.getCurrentName();
    return place.getParent().inRoot() ? step : path(place.getParent()) + "." + step;
  }
}
