package dev.discern.core.internal.describe;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A statistic, or why these data do not have it.
 *
 * @param reason a sentence for the user; empty when there is a value
 */
public record Result<T>(@Nullable T value, String reason) {
  public static <T> Result<T> of(T value) {
    return new Result<>(value, "");
  }

  public static <T> Result<T> unavailable(String reason) {
    return new Result<>(null, reason);
  }

  public <U> Result<U> then(Function<T, Result<U>> next) {
    return value == null ? unavailable(reason) : next.apply(value);
  }
}
