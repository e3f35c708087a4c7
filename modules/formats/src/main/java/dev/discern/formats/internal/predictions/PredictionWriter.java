package dev.discern.formats.internal.predictions;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.model.Reason;
import dev.discern.core.internal.model.Scorer;
import dev.discern.core.internal.settings.ModelSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Scores rows against one model and writes the predictions as JSON, on one thread. */
public final class PredictionWriter {
  private static final byte[] ID = utf8("{\"id\":");

  private final TrainedModel model;
  private final Scorer scorer;
  private final boolean details;
  private final int reasons;

  /** For each class, what comes before its number in an object by class. */
  private final byte[][] names;

  /** For each class, what lies between the id and the posteriors when it is chosen. */
  private final byte[][] verdicts;

  private final byte[] version;
  private byte[] buffer = new byte[1024];
  private int length;

  public PredictionWriter(TrainedModel model, Settings settings) {
    this.model = model;
    scorer = model.classifier().scorer();
    details = settings.get(ModelSettings.DETAILS);
    reasons = ModelSettings.reasons(settings);

    List<String> classes = scorer.classes();
    names = new byte[classes.size()][];
    verdicts = new byte[names.length][];
    Arrays.setAll(names, k -> utf8((k == 0 ? "{" : ",") + quoted(classes.get(k)) + ":"));
    Arrays.setAll(verdicts, k -> utf8(",\"class\":" + quoted(classes.get(k)) + ",\"posteriors\":"));
    version = utf8(",\"model\":" + model.version());
  }

  public TrainedModel model() {
    return model;
  }

  /** Scores the row. The result lasts until the next. */
  public Scorer score(Row row) {
    scorer.score(row);
    return scorer;
  }

  /** The scorer, which holds the result for the last row. */
  public Scorer scored() {
    return scorer;
  }

  /**
   * Scores the row and returns its prediction.
   *
   * @param included further members of the JSON object
   */
  public byte[] predict(@Nullable String id, Row row, byte @Nullable [] included) {
    score(row);
    length = 0;
    put(ID);
    putId(id);
    put(verdicts[scorer.predicted()]);
    putByClass(scorer.posteriors());
    put(version);
    if (scorer.mayAbstain()) {
      put(utf8(",\"abstained\":" + scorer.abstained()));
    }
    if (details) {
      putDetails();
    }
    if (reasons > 0) {
      putReasons();
    }
    if (included != null && included.length > 0) {
      put(',');
      put(included);
    }
    put('}');
    return Arrays.copyOf(buffer, length);
  }

  private void putDetails() {
    put(utf8(",\"distances\":"));
    putByClass(scorer.squaredDistances());
    put(utf8(",\"outlierProbability\":"));
    putNumber(scorer.outlierProbability());
    put(utf8(",\"fisher\":["));
    double[] coordinates = model.fisher().project(scorer.columns());
    for (int h = 0; h < coordinates.length; h++) {
      if (h > 0) {
        put(',');
      }
      putNumber(coordinates[h]);
    }
    put(']');
  }

  private void putReasons() {
    put(utf8(",\"reasons\":"));
    char separator = '[';
    for (Reason reason : scorer.explain().strongest(reasons)) {
      put(separator);
      put(utf8("{\"feature\":" + quoted(reason.feature()) + ",\"contribution\":"));
      putNumber(reason.contribution());
      put('}');
      separator = ',';
    }
    put(']');
  }

  private void putByClass(double[] values) {
    for (int k = 0; k < values.length; k++) {
      put(names[k]);
      putNumber(values[k]);
    }
    put('}');
  }

  private void putId(@Nullable String id) {
    if (id == null) {
      put(utf8("null"));
      return;
    }
    room(id.length() + 2);
    int at = length;
    buffer[at++] = '"';
    for (int i = 0; i < id.length(); i++) {
      char c = id.charAt(i);
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        put(utf8(quoted(id)));
        return;
      }
      buffer[at++] = (byte) c;
    }
    buffer[at++] = '"';
    length = at;
  }

  private void putNumber(double value) {
    room(NumberText.LONGEST);
    length = NumberText.write(value, buffer, length);
  }

  private void put(char c) {
    room(1);
    buffer[length++] = (byte) c;
  }

  private void put(byte[] bytes) {
    room(bytes.length);
    System.arraycopy(bytes, 0, buffer, length, bytes.length);
    length += bytes.length;
  }

  private void room(int bytes) {
    if (length + bytes > buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * (length + bytes));
    }
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }
}
