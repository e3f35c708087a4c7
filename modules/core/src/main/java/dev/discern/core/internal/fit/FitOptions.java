package dev.discern.core.internal.fit;

import org.jspecify.annotations.Nullable;

/**
 * How a model is fitted.
 *
 * @param quadratic QDA rather than LDA
 * @param shrinkage how far covariances are pulled toward their diagonal; null chooses from the data
 */
public record FitOptions(boolean quadratic, @Nullable Double shrinkage) {}
