package dev.discern.streams.internal.records;

import dev.discern.core.internal.binary.ByteReader;
import dev.discern.core.internal.binary.ByteWriter;
import java.util.Objects;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/** Where an input record was read. */
public record RecordPosition(String topic, int partition, long offset) {
  public static final RecordPosition UNKNOWN = new RecordPosition("", -1, -1);

  /**
   * The position of the record being processed. A punctuator's record has no topic, and offset -1.
   */
  public static RecordPosition of(ProcessorContext<?, ?> context) {
    return context
        .recordMetadata()
        .map(
            metadata ->
                new RecordPosition(
                    Objects.toString(metadata.topic(), ""),
                    metadata.partition(),
                    metadata.offset()))
        .orElse(UNKNOWN);
  }

  public ByteWriter write(ByteWriter out) {
    return out.putText(topic).putInt(partition).putLong(offset);
  }

  public static RecordPosition read(ByteReader in) {
    return new RecordPosition(in.getText(), in.getInt(), in.getLong());
  }
}
