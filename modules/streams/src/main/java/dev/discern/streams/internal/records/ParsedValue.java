package dev.discern.streams.internal.records;

import dev.discern.formats.internal.framing.Framing;
import dev.discern.formats.internal.records.RecordReader;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * A {@link RecordReader} and the value that it holds, so that no value is parsed twice in a row.
 */
final class ParsedValue {
  private final RecordReader parser;
  private byte @Nullable [] value;

  ParsedValue(RecordReader parser) {
    this.parser = parser;
  }

  /** The parser, holding the record's value. Throws a {@link Rejection} if that has no row. */
  RecordReader of(Record<byte[], byte[]> record) {
    if (value == null || value != record.value()) {
      value = null;
      parser.parse(record.value(), BytesReader.header(record, Framing.VALUE_HEADER));
      value = record.value();
    }
    return parser;
  }

  /** The parser as the last record left it. */
  RecordReader parser() {
    return parser;
  }
}
