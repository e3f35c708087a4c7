package dev.discern.formats.internal.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.zip.GZIPInputStream;

/** The one place where a user's bytes become text. */
public final class TextInput {
  private static final int GZIP = 0x1f8b;

  private TextInput() {}

  /** Reads UTF-8 or UTF-16, gzipped or not, less any byte-order mark. Other encodings throw. */
  public static BufferedReader decode(InputStream source) throws IOException {
    PushbackInputStream bytes = new PushbackInputStream(source, 2);
    byte[] head = bytes.readNBytes(2);
    bytes.unread(head);
    int mark = head.length < 2 ? -1 : (head[0] & 0xff) << 8 | (head[1] & 0xff);
    if (mark == GZIP) {
      return decode(new BufferedInputStream(new GZIPInputStream(bytes, 1 << 16)));
    }
    BufferedReader text =
        new BufferedReader(new InputStreamReader(bytes, charset(mark).newDecoder()));
    text.mark(1);
    if (text.read() != 0xfeff) {
      text.reset();
    }
    return text;
  }

  private static Charset charset(int mark) {
    if (mark == 0xfffe || mark == 0xfeff) {
      return UTF_16;
    }
    if ((mark & 0xff00) == 0) {
      return UTF_16BE;
    }
    return (mark & 0xff) == 0 ? UTF_16LE : UTF_8;
  }

  /** Why reading failed, in a user's terms. */
  public static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "there is no such file";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof CharacterCodingException) {
      return "it is not UTF-8 or UTF-16 text; save it with the encoding UTF-8";
    }
    return e.getMessage() == null ? "it ends too soon" : e.getMessage();
  }
}
