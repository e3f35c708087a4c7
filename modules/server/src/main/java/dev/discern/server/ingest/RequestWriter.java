package dev.discern.server.ingest;

import java.util.List;
import org.apache.kafka.streams.processor.api.Record;

/** Stores the records of one request, all or none. */
public interface RequestWriter extends AutoCloseable {
  void write(String topic, List<Record<byte[], byte[]>> records)
      throws WriteFailure, InterruptedException;

  @Override
  void close();
}
