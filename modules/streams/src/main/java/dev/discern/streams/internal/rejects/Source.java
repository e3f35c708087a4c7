package dev.discern.streams.internal.rejects;

import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/** Where an input record was read. */
public record Source(String topic, int partition, long offset) {
  /** The source of the record being processed. */
  public static Source of(ProcessorContext<?, ?> context) {
    RecordMetadata metadata = context.recordMetadata().orElseThrow();
    return new Source(metadata.topic(), metadata.partition(), metadata.offset());
  }
}
