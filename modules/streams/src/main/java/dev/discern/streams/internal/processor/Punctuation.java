package dev.discern.streams.internal.processor;

import java.time.Duration;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.Punctuator;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * A processor's one wall-clock punctuator. Kafka Streams keeps a task's punctuators when it revives
 * the task, so one that is not cancelled would go on running beside its replacement.
 */
public final class Punctuation {
  private @Nullable Cancellable scheduled;

  /** Schedules the punctuator in place of any earlier one. */
  public void start(ProcessorContext<?, ?> context, Duration interval, Punctuator punctuator) {
    cancel();
    scheduled = context.schedule(interval, PunctuationType.WALL_CLOCK_TIME, punctuator);
  }

  public void cancel() {
    if (scheduled != null) {
      scheduled.cancel();
      scheduled = null;
    }
  }
}
