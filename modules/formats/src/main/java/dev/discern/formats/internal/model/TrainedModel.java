package dev.discern.formats.internal.model;

import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.fit.Fitter;
import dev.discern.core.internal.model.Classifier;
import dev.discern.core.internal.moments.MomentSet;
import dev.discern.formats.internal.binary.FormatException;
import dev.discern.formats.internal.settings.ModelSettings;
import dev.discern.formats.internal.settings.RecordSettings;
import dev.discern.formats.internal.settings.Settings;
import java.time.Instant;
import java.util.List;
import java.util.SortedMap;

/** A classifier with the moments and settings that made it. */
public record TrainedModel(
    long version,
    Instant created,
    SortedMap<String, String> settings,
    MomentSet moments,
    Classifier classifier) {
  public static TrainedModel fit(long version, MomentSet moments, Settings settings) {
    return fit(version, Instant.ofEpochMilli(System.currentTimeMillis()), moments, settings);
  }

  static TrainedModel fit(long version, Instant created, MomentSet moments, Settings settings) {
    List<String> columns = RecordSettings.features(settings).columns();
    if (columns.size() != moments.dimension() || moments.pooled()) {
      throw new FormatException("The model is damaged: its moments do not match its features");
    }
    return new TrainedModel(
        version,
        created,
        settings.provenance(),
        moments,
        Fitter.fit(moments, columns, ModelSettings.options(settings)));
  }

  public long examples() {
    return moments.rows();
  }

  public Features features() {
    return RecordSettings.features(Settings.of(settings));
  }
}
