package dev.discern.formats.internal.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.text.Lines.Line;
import dev.discern.formats.internal.records.SavedRecords;
import java.io.IOException;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** JSON objects, each on a line, an item of an array or a record of a topic. */
final class JsonTable extends FlattenedTable {
  interface Source {
    /** The text of the next object, or null at the end. */
    @Nullable Line next() throws IOException;

    /** The row and the event in the text that {@link #next} gave last. */
    default SavedRecords.Opened open(String text, SavedRecords records) {
      return records.open(text, null, -1);
    }
  }

  private final Source objects;
  private final String unit;
  private final SavedRecords records;

  JsonTable(Source objects, String unit, SavedRecords records) {
    this.objects = objects;
    this.unit = unit;
    this.records = records;
  }

  static JsonTable of(Iterator<TopicRecord> topic, SavedRecords records) {
    Source source =
        new Source() {
          private long count;
          private TopicRecord record = new TopicRecord(null, -1, "");

          @Override
          public @Nullable Line next() {
            if (!topic.hasNext()) {
              return null;
            }
            record = topic.next();
            return new Line(++count, record.value());
          }

          @Override
          public SavedRecords.Opened open(String text, SavedRecords reader) {
            return reader.open(text, record.key(), record.timestamp());
          }
        };
    return new JsonTable(source, "record", records);
  }

  @Override
  public String unit() {
    return unit;
  }

  @Override
  public boolean isJson() {
    return true;
  }

  @Override
  public @Nullable Row next() throws IOException {
    for (Line line = objects.next(); line != null; line = objects.next()) {
      String text = Cells.trim(line.text());
      if (!text.isEmpty() && !Cells.isFence(text)) {
        try {
          return parse(line.number(), objects.open(text, records));
        } catch (Rejection noRow) {
          return new Row(line.number(), new String[0], noRow);
        }
      }
    }
    return null;
  }

  private Row parse(long line, SavedRecords.Opened record) throws IOException {
    String problem = "the " + unit + " is not one whole JSON object";
    startRow();
    try {
      if (JsonFields.read(record.row(), this::take)) {
        return new Row(line, finishRow(line).cells(), null, record.event());
      }
    } catch (JsonProcessingException e) {
      problem +=
          e.getLocation() == null ? "" : " at character " + (e.getLocation().getCharOffset() + 1);
      problem += ": " + e.getOriginalMessage().replaceFirst("(?s) \\((start marker|for) .*", "");
    }
    return Row.broken(line, Rejection.NOT_JSON, problem);
  }

  /** A literal key a.b wins over the field b of an object a, as it does in records. */
  private void take(String name, String text, boolean number, boolean nested) {
    if (name.equals("__deleted") && text.equals("true")) {
      throw new Rejection(Rejection.DELETED, "the flattened change event deletes its row");
    }
    if (!nested || !isFilled(name)) {
      put(name, text, number);
    }
  }
}
