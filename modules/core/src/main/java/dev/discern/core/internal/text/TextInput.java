package dev.discern.core.internal.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** The one place where a user's bytes become text. */
public final class TextInput {
  private static final int HEAD = 4;
  private static final String GZIP = "1f8b";

  /** Files that are often given in place of a table, by their first bytes. */
  private static final Map<String, String> NOT_TEXT =
      Map.of(
          "504b0304", "it is a workbook or a zip archive, not text; unpack it if it is compressed",
          "d0cf11e0",
              "it is an old or password-protected Excel workbook; save it as .xlsx with no password, or as CSV",
          "50415231", "it is a Parquet file, not text; unpack it if it is gzipped",
          "4f626a01", "it is an Avro file; export it as CSV or JSON Lines",
          "28b52ffd", "it is compressed with zstd; unpack it, or use gzip",
          "fd377a58", "it is compressed with xz; unpack it, or use gzip");

  private TextInput() {}

  public static BufferedReader decode(InputStream source) throws IOException {
    return decode(source, null, note -> {});
  }

  /**
   * Reads UTF-8, UTF-16, UTF-32 or Windows-1252, gzipped or not, less any byte-order mark.
   *
   * @param encoding the one to read instead, unless a byte-order mark says otherwise
   * @param notes hears when Windows-1252, which nothing in a file marks, had to be assumed
   */
  public static BufferedReader decode(
      InputStream source, @Nullable Charset encoding, Consumer<String> notes) throws IOException {
    PushbackInputStream bytes = new PushbackInputStream(source, HEAD);
    byte[] start = bytes.readNBytes(HEAD);
    bytes.unread(start);
    String head = HexFormat.of().formatHex(start);
    if (head.startsWith(GZIP)) {
      return decode(gunzip(bytes), encoding, notes);
    }
    if (NOT_TEXT.containsKey(head)) {
      throw new IOException(NOT_TEXT.get(head));
    }
    Charset charset = charset(head, encoding);
    BufferedReader text =
        new BufferedReader(
            charset == null
                ? new WesternReader(bytes, notes)
                : new InputStreamReader(bytes, charset.newDecoder()));
    text.mark(1);
    if (text.read() != 0xfeff) {
      text.reset();
    }
    return text;
  }

  /**
   * Reads all of several joined gzip files. By itself Java stops after one unless the next one's
   * bytes are already available, and on a pipe they may not be.
   */
  private static InputStream gunzip(InputStream bytes) throws IOException {
    return new GZIPInputStream(
        new FilterInputStream(bytes) {
          @Override
          public int available() {
            return 1;
          }
        },
        1 << 16);
  }

  private static @Nullable Charset charset(String head, @Nullable Charset stated) {
    if (head.equals("fffe0000") || head.equals("0000feff")) {
      return Charset.forName("UTF-32");
    }
    if (head.startsWith("fffe") || head.startsWith("feff")) {
      return UTF_16;
    }
    if (stated != null) {
      return head.startsWith("efbbbf") ? UTF_8 : stated;
    }
    if (head.startsWith("00")) {
      return UTF_16BE;
    }
    return head.startsWith("00", 2) ? UTF_16LE : null;
  }

  /** Why reading failed, in a user's terms. */
  public static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "there is no such file";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof CharacterCodingException
        && !(e instanceof WesternReader.UnknownEncodingException)) {
      return "it is not text in a known encoding; save it with the encoding UTF-8";
    }
    return e.getMessage() == null ? "it ends too soon" : e.getMessage();
  }
}
