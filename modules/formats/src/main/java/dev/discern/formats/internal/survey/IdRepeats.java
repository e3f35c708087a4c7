package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.ValueText;
import dev.discern.formats.internal.table.CellFile;
import dev.discern.formats.internal.table.ColumnName;
import dev.discern.formats.internal.table.Table;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Finds whether the columns that may be a file's id ever repeat. It remembers the first values, as
 * many as fit in 32 MiB, and compares every later value with those.
 */
final class IdRepeats {
  private static final int MOST_VALUES = 3_000_000;

  private final CellFile file;
  private final int mostValues;

  /** The columns that are named like an id, or by {@code id.field}, and have yet to repeat. */
  private final BitSet unique = new BitSet();

  private int judgedColumns;

  /** An open-addressed set of the hashes of column and value, in which 0 is a free slot. */
  private long[] hashes = new long[1 << 10];

  private int values;
  private long rows;
  private long rememberedRows;

  IdRepeats(CellFile file) {
    this(file, MOST_VALUES);
  }

  IdRepeats(CellFile file, int mostValues) {
    this.file = file;
    this.mostValues = mostValues;
  }

  void add(Table.Row row) {
    for (List<String> names = file.names(); judgedColumns < names.size(); judgedColumns++) {
      unique.set(
          judgedColumns,
          judgedColumns == file.idColumn() || new ColumnName(names.get(judgedColumns)).isId());
    }
    rows++;
    boolean remembers = values < mostValues;
    rememberedRows += remembers ? 1 : 0;
    for (int i = unique.nextSetBit(0); i >= 0; i = unique.nextSetBit(i + 1)) {
      if (!ValueText.lacksValue(row.cell(i))) {
        long hash = Hashes.of(i, row.cell(i)) | Long.MIN_VALUE;
        int slot = slot(hash);
        if (hashes[slot] == hash) {
          unique.clear(i);
        } else if (remembers) {
          remember(slot, hash);
        }
      }
    }
  }

  /** Where the hash is, or else belongs. */
  private int slot(long hash) {
    int slot = (int) hash & (hashes.length - 1);
    while (hashes[slot] != 0 && hashes[slot] != hash) {
      slot = (slot + 1) & (hashes.length - 1);
    }
    return slot;
  }

  private void remember(int slot, long hash) {
    hashes[slot] = hash;
    if (++values > hashes.length / 4 * 3) {
      long[] old = hashes;
      hashes = new long[2 * old.length];
      Arrays.stream(old).filter(one -> one != 0).forEach(one -> hashes[slot(one)] = one);
    }
  }

  boolean isUnique(int column) {
    return column >= 0 && unique.get(column);
  }

  /** How far that is known, as the end of a sentence. */
  String extent() {
    return rememberedRows == rows
        ? "it never repeats"
        : "no value of its first %d rows comes again".formatted(rememberedRows);
  }
}
