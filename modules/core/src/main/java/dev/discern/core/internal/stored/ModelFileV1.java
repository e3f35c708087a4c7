package dev.discern.core.internal.stored;

import com.fasterxml.jackson.databind.JsonNode;
import dev.discern.core.internal.candidates.gaussian.GaussianStatistics;
import dev.discern.core.internal.features.Features;
import dev.discern.core.internal.fit.FitOptions;
import dev.discern.core.internal.learn.SufficientStatistics;
import dev.discern.core.internal.settings.FeatureSettings;
import dev.discern.core.internal.settings.Settings;

/**
 * Reads version 1 of the model file. It names no estimator and no columns: its only statistics are
 * moments, whose columns are the numbers of the features' rows.
 */
final class ModelFileV1 {
  private ModelFileV1() {}

  static TrainedModel read(JsonNode json, Settings settings) {
    Features features = FeatureSettings.features(settings);
    int p = features.dimension();
    GaussianStatistics moments =
        GaussianStatistics.ofNumbers(
            features,
            StatisticsJson.readMoments(json, json.required("rows"), p),
            StatisticsJson.readDecayed(json, p));
    return ModelFile.fit(
        json,
        settings,
        FitOptions.Estimator.V1,
        SufficientStatistics.of(moments, StatisticsJson.readClock(json)));
  }
}
