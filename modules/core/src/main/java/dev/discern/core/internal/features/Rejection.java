package dev.discern.core.internal.features;

/** Why one record cannot be used. It has no stack trace, so a flood of bad records is cheap. */
public final class Rejection extends RuntimeException {
  public static final String NOT_JSON = "not-json";
  public static final String MISSING_FEATURE = "missing-feature";
  public static final String NOT_NUMERIC = "not-numeric";
  public static final String WRONG_LENGTH = "wrong-length";
  public static final String NOT_FINITE = "not-finite";
  public static final String TOO_LARGE = "too-large";
  public static final String OUT_OF_DOMAIN = "out-of-domain";
  public static final String UNKNOWN_LEVEL = "unknown-level";
  public static final String NOT_A_LEVEL = "not-a-level";
  public static final String NO_LABEL = "no-label";
  public static final String BAD_LABEL = "bad-label";
  public static final String BAD_TIME = "bad-time";
  public static final String BAD_KEY = "bad-key";
  public static final String OVER_LIMIT = "over-limit";
  public static final String DELETED = "deleted";
  public static final String NO_ROW = "no-row";
  public static final String NO_REGISTRY = "no-registry";
  public static final String UNKNOWN_SCHEMA = "unknown-schema";
  public static final String BAD_SCHEMA = "bad-schema";
  public static final String UNSUPPORTED_FORMAT = "unsupported-format";
  public static final String NOT_AVRO = "not-avro";
  public static final String NOT_PROTOBUF = "not-protobuf";

  private static final long serialVersionUID = 1;
  private static final int LONGEST_QUOTE = 40;

  private final String reason;

  public Rejection(String reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  /**
   * Rejects a record that has none of the features, which is more likely a mistake than a row of
   * gaps.
   */
  public static Rejection noFeatures(Features features) {
    return new Rejection(
        MISSING_FEATURE,
        "the record has none of the features, such as '" + features.all().get(0).name() + "'");
  }

  /** Whether the cause is a missing value, which is no fault where gaps are allowed. */
  public boolean isGap() {
    return reason.equals(MISSING_FEATURE) || reason.equals(UNKNOWN_LEVEL);
  }

  /** A stable code that programs may depend on. */
  public String reason() {
    return reason;
  }

  /** A user's text in quotes, cut to a length that suits a message. */
  public static String quote(String text) {
    return "'"
        + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text)
        + "'";
  }
}
