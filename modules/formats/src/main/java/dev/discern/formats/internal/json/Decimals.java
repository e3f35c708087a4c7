package dev.discern.formats.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;

/** Decimals as Connect and Avro encode them: a big-endian two's complement integer and a scale. */
public final class Decimals {
  /** Debezium's struct of {@code scale} and {@code value}, for columns with no fixed scale. */
  public static final String VARIABLE_SCALE = "io.debezium.data.VariableScaleDecimal";

  private static final int MOST_BYTES = 256;
  private static final int LARGEST_PLAIN_SCALE = 100;

  private Decimals() {}

  /**
   * Writes the number. Bytes that are empty, or too many to be a measurement, stay Base64, so that
   * they matter only if the field is a feature.
   */
  public static void write(byte[] unscaled, int scale, JsonGenerator json) throws IOException {
    if (unscaled.length == 0 || unscaled.length > MOST_BYTES) {
      json.writeBinary(unscaled);
      return;
    }
    BigDecimal number = new BigDecimal(new BigInteger(unscaled), scale);
    boolean plain = scale >= -LARGEST_PLAIN_SCALE && scale <= LARGEST_PLAIN_SCALE;
    json.writeNumber(plain ? number.toPlainString() : number.toString());
  }
}
