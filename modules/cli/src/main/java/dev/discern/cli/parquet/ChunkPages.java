package dev.discern.cli.parquet;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.util.function.LongConsumer;
import java.util.zip.CRC32;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** The pages of one column in one row group, read from the file one at a time. */
final class ChunkPages implements PageReader {
  /** Room for a page's header. It is small, since a wide table has one for each column. */
  private static final int BUFFER_BYTES = 512;

  /** About what the object for one entry of a dictionary takes. */
  private static final int DICTIONARY_ENTRY_BYTES = 32;

  private final InputStream bytes;
  private final ColumnMetaData chunk;
  private final LongConsumer memory;
  private final @Nullable DictionaryPage dictionary;
  private @Nullable PageHeader pending;
  private long pageBytes;

  /**
   * @param memory hears of each change in the bytes held, before they are allocated
   */
  ChunkPages(FileChannel file, ColumnMetaData chunk, LongConsumer memory) throws IOException {
    this.chunk = chunk;
    this.memory = memory;
    bytes = new BufferedInputStream(new FileRange(file, start(chunk)), BUFFER_BYTES);
    PageHeader first = Util.readPageHeader(bytes);
    boolean hasDictionary = first.getType() == PageType.DICTIONARY_PAGE;
    dictionary = hasDictionary ? dictionary(first) : null;
    pending = hasDictionary ? null : first;
  }

  /** Where the chunk's first page lies in the file. */
  static long start(ColumnMetaData chunk) {
    long dictionary = chunk.getDictionary_page_offset();
    return dictionary > 0
        ? Math.min(dictionary, chunk.getData_page_offset())
        : chunk.getData_page_offset();
  }

  private DictionaryPage dictionary(PageHeader header) throws IOException {
    int entries = header.getDictionary_page_header().getNum_values();
    if (entries < 0 || entries > header.getUncompressed_page_size()) {
      throw new IOException("a dictionary has more entries than bytes");
    }
    memory.accept(size(header) + (long) entries * DICTIONARY_ENTRY_BYTES);
    return new DictionaryPage(
        expanded(header), entries, encoding(header.getDictionary_page_header().getEncoding()));
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    return dictionary;
  }

  @Override
  public long getTotalValueCount() {
    return chunk.getNum_values();
  }

  @Override
  public DataPage readPage() {
    try {
      while (true) {
        PageHeader header = pending == null ? Util.readPageHeader(bytes) : pending;
        pending = null;
        memory.accept(size(header) - pageBytes);
        pageBytes = size(header);
        DataPage page =
            header.getType() == PageType.DATA_PAGE_V2 ? version2(header) : version1(header);
        if (page.getValueCount() > 0) {
          return page;
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private DataPage version1(PageHeader header) throws IOException {
    DataPageHeader data = header.getData_page_header();
    return new DataPageV1(
        expanded(header),
        data.getNum_values(),
        header.getUncompressed_page_size(),
        null,
        encoding(data.getRepetition_level_encoding()),
        encoding(data.getDefinition_level_encoding()),
        encoding(data.getEncoding()));
  }

  /** The levels come first in such a page, and are never compressed. */
  private DataPage version2(PageHeader header) throws IOException {
    DataPageHeaderV2 data = header.getData_page_header_v2();
    byte[] page = stored(header);
    int repetitions = data.getRepetition_levels_byte_length();
    int definitions = data.getDefinition_levels_byte_length();
    int levels = repetitions + definitions;
    if (repetitions < 0 || definitions < 0 || levels < 0 || levels > page.length) {
      throw new IOException("the levels of a page are longer than the page");
    }
    CompressionCodec codec =
        data.isIs_compressed() ? chunk.getCodec() : CompressionCodec.UNCOMPRESSED;
    return DataPageV2.uncompressed(
        data.getNum_rows(),
        data.getNum_nulls(),
        data.getNum_values(),
        BytesInput.from(page, 0, repetitions),
        BytesInput.from(page, repetitions, definitions),
        encoding(data.getEncoding()),
        BytesInput.from(
            Codecs.expand(codec, page, levels, header.getUncompressed_page_size() - levels)),
        null);
  }

  private BytesInput expanded(PageHeader header) throws IOException {
    return BytesInput.from(
        Codecs.expand(chunk.getCodec(), stored(header), 0, header.getUncompressed_page_size()));
  }

  private byte[] stored(PageHeader header) throws IOException {
    byte[] page = new byte[header.getCompressed_page_size()];
    if (bytes.readNBytes(page, 0, page.length) < page.length) {
      throw new EOFException();
    }
    if (header.isSetCrc()) {
      CRC32 checksum = new CRC32();
      checksum.update(page);
      if ((int) checksum.getValue() != header.getCrc()) {
        throw new IOException("a page fails its checksum");
      }
    }
    return page;
  }

  private static long size(PageHeader header) {
    return Math.max(header.getCompressed_page_size(), header.getUncompressed_page_size());
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding stated) {
    return Encoding.valueOf(stated.name());
  }
}
