package dev.discern.formats.internal.table;

import dev.discern.formats.internal.records.Rejection;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Named columns of text, read a row at a time. */
interface Table {
  /** A cell for each column or, when the row's shape is wrong, a problem and no cells. */
  record Row(long line, List<String> cells, @Nullable Rejection problem) {}

  List<String> columns();

  /** The first rows, from which the columns' types are judged. {@link #next} yields them too. */
  List<Row> sample();

  /** The next row that is not blank, or null at the end. */
  @Nullable Row next() throws IOException;

  /** Whether a sample that holds this many rows of this width is large enough. */
  static boolean sampled(int rows, int width) {
    return rows >= 1000 || (long) rows * width >= 1_000_000;
  }
}
