package dev.discern.formats.internal.records;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * A cursor over the plainest JSON tokens. Each method that consumes one returns false, or NaN, for
 * anything else, valid or not.
 */
final class ByteScanner {
  private static final int END = -1;
  private static final int LONGEST_NUMBER = 64;

  /** This many digits cannot overflow a long. */
  private static final int SAFE_DIGITS = 18;

  /** Powers of ten, which a double holds exactly up to 1e22. */
  private static final double[] POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17
  };

  private static final long[] WHOLE_POWERS =
      Arrays.stream(POWERS).mapToLong(power -> (long) power).toArray();

  /** 1, −1, 10, −10 and so on. */
  private static final double[] SIGNED_POWERS =
      Arrays.stream(POWERS).flatMap(power -> DoubleStream.of(power, -power)).toArray();

  private static final long ZEROS = 0x3030303030303030L;
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** Bytes to be matched eight at a time. */
  static final class Literal {
    private final long[] words;
    private final int lastAt;
    private final long last;
    private final long lastMask;
    private final int length;

    Literal(byte[] text) {
      length = text.length;
      words = new long[(length - 1) / 8];
      lastAt = 8 * words.length;
      byte[] padded = Arrays.copyOf(text, lastAt + 8);
      Arrays.setAll(words, i -> (long) WORDS.get(padded, 8 * i));
      last = (long) WORDS.get(padded, lastAt);
      lastMask = -1L >>> (8 * (padded.length - length));
    }
  }

  private byte[] bytes = {};
  private double scanned;
  private int at;

  void start(byte[] json) {
    bytes = json;
    at = 0;
  }

  int position() {
    return at;
  }

  boolean atEnd() {
    return peek() == END;
  }

  /** Passes white space and returns the next byte. */
  int peek() {
    int next = byteAt(at);
    while (next <= ' ' && (next == ' ' || next == '\n' || next == '\r' || next == '\t')) {
      next = byteAt(++at);
    }
    return next;
  }

  boolean take(char expected) {
    boolean found = peek() == expected;
    at += found ? 1 : 0;
    return found;
  }

  /** Consumes exactly these bytes, with no white space before them. */
  boolean take(byte[] expected) {
    if (expected.length > bytes.length - at) {
      return false;
    }
    for (int i = 0; i < expected.length; i++) {
      if (bytes[at + i] != expected[i]) {
        return false;
      }
    }
    at += expected.length;
    return true;
  }

  /**
   * Consumes the literal and then a number, which goes into the array. For anything else it
   * consumes nothing and returns false.
   */
  boolean numberAfter(Literal literal, double[] out, int index) {
    int start = at;
    if (bytes.length < Long.BYTES || start + literal.length >= bytes.length) {
      return false;
    }
    long difference = (word(start + literal.lastAt) ^ literal.last) & literal.lastMask;
    for (int i = 0; i < literal.words.length; i++) {
      difference |= (long) WORDS.get(bytes, start + 8 * i) ^ literal.words[i];
    }
    if (difference != 0) {
      return false;
    }
    if (shortNumber(start + literal.length)) {
      out[index] = scanned + 0.0;
      return true;
    }
    at += literal.length;
    double value = anyNumber();
    if (Double.isNaN(value)) {
      at = start;
      return false;
    }
    out[index] = value + 0.0;
    return true;
  }

  /** Consumes a string with no escapes, all of whose characters are in the basic plane. */
  boolean string() {
    if (!take('"')) {
      return false;
    }
    for (int i = at; ; ) {
      int next = byteAt(i++);
      if (next == '"') {
        at = i;
        return true;
      } else if (next >= 0x80) {
        int more = continuations(next, i);
        if (more == 0) {
          return false;
        }
        i += more;
      } else if (next < ' ' || next == '\\') {
        return false;
      }
    }
  }

  /** How many bytes complete a well-formed UTF-8 sequence of two or three; otherwise 0. */
  private int continuations(int lead, int i) {
    int second = byteAt(i);
    if (lead < 0xC2 || lead > 0xEF || (second & 0xC0) != 0x80) {
      return 0;
    }
    if (lead < 0xE0) {
      return 1;
    }
    boolean overlongOrSurrogate = lead == 0xE0 ? second < 0xA0 : lead == 0xED && second >= 0xA0;
    return !overlongOrSurrogate && (byteAt(i + 1) & 0xC0) == 0x80 ? 2 : 0;
  }

  /** Consumes a number, with no white space before it, and returns the nearest double. */
  double number() {
    return bytes.length >= Long.BYTES && at < bytes.length && shortNumber(at)
        ? scanned
        : anyNumber();
  }

  /**
   * Reads a number of up to 7 characters on either side of its point, eight bytes at a time. Signs
   * and lengths vary from number to number, so a branch on them would often be mispredicted.
   */
  private boolean shortNumber(int start) {
    long head = word(start);
    int minus = ((((int) head & 0xFF) ^ '-') - 1) >>> 31;
    long whole = head >>> (8 * minus);
    int digits = leadingDigits(whole);
    int point = start + minus + digits;
    int next = (int) (whole >>> (8 * digits)) & 0xFF;
    if (((digits - 1) | (7 - minus - digits)) < 0 || (whole & 0xF0FF) == 0x3030) {
      return false;
    }
    if (next != '.') {
      if ((next | 0x20) == 'e') {
        return false;
      }
      scanned = (double) value(whole, digits) * SIGNED_POWERS[minus];
      at = point;
      return true;
    }
    long fraction = word(point + 1);
    int decimals = leadingDigits(fraction);
    if (((decimals - 1) | (7 - decimals)) < 0
        || (((int) (fraction >>> (8 * decimals)) & 0xFF) | 0x20) == 'e') {
      return false;
    }
    long significand = value(whole, digits) * WHOLE_POWERS[decimals] + value(fraction, decimals);
    scanned = (double) significand / SIGNED_POWERS[2 * decimals + minus];
    at = point + 1 + decimals;
    return true;
  }

  /** The eight bytes from a position up to the end, with zeros for those beyond it. */
  private long word(int start) {
    int beyond = start + Long.BYTES - bytes.length;
    return beyond <= 0
        ? (long) WORDS.get(bytes, start)
        : (long) WORDS.get(bytes, start - beyond) >>> (4 * beyond) >>> (4 * beyond);
  }

  private static int leadingDigits(long word) {
    long values = word ^ ZEROS;
    return Long.numberOfTrailingZeros(
            (values | (values + 0x7676767676767676L)) & 0x8080808080808080L)
        >>> 3;
  }

  /** The number that the first digits of the word spell: pairs, then fours, then all eight. */
  private static long value(long word, int digits) {
    long value = (word ^ ZEROS) << (64 - 8 * digits);
    value = ((value * (1 + (10 << 8))) >>> 8) & 0x00FF00FF00FF00FFL;
    value = ((value * (1 + (100 << 16))) >>> 16) & 0x0000FFFF0000FFFFL;
    return (value * (1 + (10_000L << 32))) >>> 32;
  }

  private double anyNumber() {
    boolean negative = byteAt(at) == '-';
    int first = negative ? at + 1 : at;
    int i = first;
    long significand = 0;
    for (int next = byteAt(i); isDigit(next); next = byteAt(++i)) {
      significand = significand * 10 + (next - '0');
    }
    int digits = i - first;
    if (digits == 0 || (digits > 1 && bytes[first] == '0')) {
      return Double.NaN;
    }
    int decimals = 0;
    if (byteAt(i) == '.') {
      i++;
      for (int run = 8; run == 8 && bytes.length >= Long.BYTES; i += run) {
        long word = word(i);
        run = leadingDigits(word);
        significand = run == 0 ? significand : significand * WHOLE_POWERS[run] + value(word, run);
        decimals += run;
      }
      for (int next = byteAt(i); isDigit(next); next = byteAt(++i)) {
        significand = significand * 10 + (next - '0');
        decimals++;
      }
      if (decimals == 0) {
        return Double.NaN;
      }
    }
    if ((byteAt(i) | 0x20) == 'e') {
      return withExponent(i + 1);
    }
    if (digits + decimals > SAFE_DIGITS || significand > 1L << 53) {
      return inexact(i);
    }
    // Both operands are exact, so the one division rounds correctly (Clinger's fast path).
    double magnitude = (double) significand / POWERS[decimals];
    at = i;
    return negative ? -magnitude : magnitude;
  }

  private double withExponent(int start) {
    int first = byteAt(start) == '-' || byteAt(start) == '+' ? start + 1 : start;
    int end = first;
    while (isDigit(byteAt(end))) {
      end++;
    }
    return end == first ? Double.NaN : inexact(end);
  }

  private double inexact(int end) {
    int start = at;
    at = end;
    return end - start > LONGEST_NUMBER
        ? Double.NaN
        : JavaDoubleParser.parseDouble(bytes, start, end - start);
  }

  /** What was consumed since the position. */
  byte[] bytesSince(int start) {
    return Arrays.copyOfRange(bytes, start, at);
  }

  /** The token that was consumed since the position, without its quotes. */
  String textSince(int start) {
    int quote = bytes[start] == '"' ? 1 : 0;
    return new String(bytes, start + quote, at - start - 2 * quote, StandardCharsets.UTF_8);
  }

  private int byteAt(int i) {
    return i < bytes.length ? bytes[i] & 0xFF : END;
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
