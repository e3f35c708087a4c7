package dev.discern.cli.parquet;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;

/**
 * Notices Parquet files that were joined end to end. The last footer counts its offsets from the
 * start of its own file, so it would describe the first file's bytes, and rows would be lost.
 */
final class JoinedFiles {
  /** The magic that ends one file, and the one that starts the next: "PAR1PAR1". */
  private static final long SEAM = 0x5041523150415231L;

  private JoinedFiles() {}

  static void refuse(FileChannel file, FileMetaData footer, long footerStart) throws IOException {
    // Earlier files fit in the bytes that the footer does not account for. In a sound file those
    // are only its indexes, so little is read.
    long unexplained = footerStart - dataEnd(footer);
    InputStream bytes = new BufferedInputStream(new FileRange(file, 0));
    long window = 0;
    int before = 0;
    for (long read = 1; read <= Math.min(unexplained + Long.BYTES, footerStart); read++) {
      before = before << 8 | (int) (window >>> 56);
      window = window << 8 | bytes.read();
      // A footer's length stands before the seam, which tells it from the same letters in a cell.
      int footerLength = Integer.reverseBytes(before);
      if (window == SEAM && footerLength > 0 && footerLength < read) {
        throw new UnsupportedFileException(
            "it is several Parquet files joined end to end, as by cat; put them in a folder and name that");
      }
    }
  }

  private static long dataEnd(FileMetaData footer) {
    long end = ParquetFormat.MAGIC.length();
    for (RowGroup group : footer.getRow_groups()) {
      for (ColumnChunk column : group.getColumns()) {
        ColumnMetaData chunk = column.getMeta_data();
        end = Math.max(end, ChunkPages.start(chunk) + chunk.getTotal_compressed_size());
      }
    }
    return end;
  }
}
