package dev.discern.cli.parquet;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.discern.cli.parquet.Leaf.Kind;
import dev.discern.cli.parquet.Leaf.Step;
import dev.discern.core.internal.features.Row;
import dev.discern.core.internal.text.Lines;
import dev.discern.formats.internal.table.FlattenedTable;
import dev.discern.formats.internal.table.TableFormat;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file. It holds one page and one dictionary of each column at a time. */
final class ParquetTable extends FlattenedTable {
  /** A file ends with the length of its footer and the magic. */
  private static final int TAIL_BYTES = 8;

  /** Decoded, a footer takes about this many times its size. */
  private static final int FOOTER_GROWTH = 8;

  private static final Pattern PANDAS_INDEX = Pattern.compile("__index_level_\\d+__");

  private final FileChannel file;
  private final List<Leaf> leaves;
  private final Iterator<RowGroup> groups;
  private final List<Cursor> cursors = new ArrayList<>();

  /** The keys of the current row's maps, by names such as {@code m[0]}. */
  private final Map<String, String> mapKeys = new HashMap<>();

  private long row;
  private long rowsLeftInGroup;
  private long bytesHeld;
  private long rowCharacters;

  ParquetTable(FileChannel file, Consumer<String> notes) throws IOException {
    this.file = file;
    try {
      FileMetaData footer = footer();
      leaves = Schema.leaves(footer.getSchema());
      groups = footer.getRow_groups().iterator();
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      throw failure(e, "its footer cannot be read");
    }
    if (leaves.isEmpty() || leaves.size() > MOST_COLUMNS) {
      throw new IOException(
          "it has %d columns, and 1 to %d are read".formatted(leaves.size(), MOST_COLUMNS));
    }
    if (leaves.stream().anyMatch(ParquetTable::isPandasIndex)) {
      notes.accept("Ignored the unnamed index that pandas stored with the table.");
    }
  }

  private FileMetaData footer() throws IOException {
    long end = file.size() - TAIL_BYTES;
    byte[] tail = new FileRange(file, Math.max(0, end)).readNBytes(TAIL_BYTES);
    if (end < 0 || !new String(tail, US_ASCII).endsWith(ParquetFormat.MAGIC)) {
      throw new UnsupportedFileException(
          "it is a Parquet file without its footer; it was cut off, or is still being written");
    }
    int length = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (length <= 0 || length > end) {
      throw new IOException("the footer is longer than the file");
    }
    hold((long) length * FOOTER_GROWTH);
    FileMetaData footer =
        Util.readFileMetaData(new BufferedInputStream(new FileRange(file, end - length)));
    if (footer.isSetEncryption_algorithm()) {
      throw new UnsupportedFileException("it is encrypted; export it without encryption");
    }
    JoinedFiles.refuse(file, footer, end - length);
    return footer;
  }

  private static boolean isPandasIndex(Leaf leaf) {
    return PANDAS_INDEX.matcher(leaf.path().get(0).name()).matches();
  }

  @Override
  public @Nullable Row next() throws IOException {
    try {
      while (rowsLeftInGroup <= 0) {
        if (cursors.stream().anyMatch(cursor -> cursor.valuesLeft > 0)) {
          throw new IOException("a column has more values than its row group has rows");
        }
        if (!groups.hasNext()) {
          return null;
        }
        open(groups.next());
      }
      startRow();
      mapKeys.clear();
      rowCharacters = 0;
      for (Cursor cursor : cursors) {
        cursor.readRow();
      }
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      throw failure(e, "its data cannot be read from row " + (row + 1) + " on");
    }
    rowsLeftInGroup--;
    return finishRow(++row);
  }

  private void open(RowGroup group) throws IOException {
    cursors.clear();
    bytesHeld = 0;
    rowsLeftInGroup = group.getNum_rows();
    for (int i = 0; i < leaves.size() && rowsLeftInGroup > 0; i++) {
      ColumnChunk chunk = group.getColumns().get(i);
      if (chunk.isSetFile_path() && !chunk.getFile_path().isEmpty()) {
        throw new UnsupportedFileException(
            "it only describes other Parquet files; name one of those");
      }
      if (!isPandasIndex(leaves.get(i))) {
        cursors.add(
            new Cursor(leaves.get(i), new ChunkPages(file, chunk.getMeta_data(), this::hold)));
      }
    }
  }

  private void hold(long bytes) {
    bytesHeld += bytes;
    if (bytesHeld > TableFormat.MOST_BYTES_HELD) {
      throw new UnsupportedFileException(
          "it needs more than %d MiB of memory at once; write it with smaller pages and row groups"
              .formatted(TableFormat.MOST_BYTES_HELD >> 20));
    }
  }

  /**
   * The library's decoders trust the counts that they read, so damage may end in any unchecked
   * exception, or in one huge allocation that fails and leaves the heap as it was.
   */
  private static IOException failure(Throwable cause, String where) {
    return new IOException(
        cause instanceof UnsupportedFileException
            ? cause.getMessage()
            : "it is a damaged Parquet file; " + where,
        cause);
  }

  @Override
  public boolean isTyped() {
    return true;
  }

  @Override
  public List<String> declaredColumns() {
    return leaves.stream()
        .filter(leaf -> !isPandasIndex(leaf))
        .map(leaf -> leaf.path().get(0).name())
        .distinct()
        .toList();
  }

  @Override
  public String unit() {
    return "row";
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  /** A place in the values of one leaf. */
  private final class Cursor {
    private final Leaf leaf;
    private final ParquetText text;
    private final ColumnReader values;

    /** The place of the current value in each list or map on the leaf's path. */
    private final int[] indexes;

    /** The name of the leaf's only cell; null if it lies in a list or a map. */
    private final @Nullable String fixedName;

    private long valuesLeft;

    Cursor(Leaf leaf, ChunkPages pages) {
      this.leaf = leaf;
      text = ParquetText.of(leaf.element());
      values = new ColumnReaderImpl(leaf.descriptor(), pages, new PrimitiveConverter() {}, null);
      valuesLeft = pages.getTotalValueCount();
      indexes = new int[leaf.descriptor().getMaxRepetitionLevel()];
      fixedName = indexes.length == 0 ? name() : null;
    }

    /** A value's repetition level is the depth of the list that it extends; 0 starts a row. */
    void readRow() throws IOException {
      if (valuesLeft <= 0) {
        throw new IOException("a column has fewer values than its row group has rows");
      }
      int level = 0;
      do {
        if (level > 0) {
          indexes[level - 1]++;
        }
        Arrays.fill(indexes, level, indexes.length, 0);
        readValue();
        values.consume();
        level = --valuesLeft > 0 ? values.getCurrentRepetitionLevel() : 0;
      } while (level > 0);
    }

    private void readValue() {
      boolean present =
          values.getCurrentDefinitionLevel() == leaf.descriptor().getMaxDefinitionLevel();
      String cell = present ? text.spelling().apply(values) : "";
      rowCharacters += cell.length() + 1;
      if (rowCharacters > Lines.LONGEST) {
        throw new UnsupportedFileException(
            "row " + (row + 1) + " has more than " + Lines.LONGEST + " characters");
      }
      if (fixedName != null) {
        put(fixedName, cell, text.isNumber());
      } else if (present && leaf.isMapKey()) {
        mapKeys.put(name(), cell);
      } else if (present || values.getCurrentDefinitionLevel() >= leaf.itemLevel()) {
        put(name(), cell, text.isNumber());
      }
    }

    private String name() {
      StringBuilder name = new StringBuilder();
      int depth = 0;
      for (Step step : leaf.path()) {
        if (step.kind() == Kind.FIELD) {
          name.append(name.isEmpty() ? "" : ".").append(step.name());
          continue;
        }
        String index = "[" + indexes[depth++] + "]";
        String key = step.kind() == Kind.MAP_ENTRY ? mapKeys.get(name + index) : null;
        name.append(key == null ? index : "." + key);
      }
      return name.toString();
    }
  }
}
