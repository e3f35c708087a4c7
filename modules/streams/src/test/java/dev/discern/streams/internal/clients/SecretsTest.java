package dev.discern.streams.internal.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.streams.internal.Fixtures;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretsTest {
  private static final String MODULE = "software.amazon.msk.auth.iam.IAMLoginModule";

  @ParameterizedTest
  @CsvSource({
    MODULE
        + " required;, No LoginModule found for "
        + MODULE
        + ", No LoginModule found for "
        + MODULE,
    MODULE + " required password=amazon;, " + MODULE + " got 'amazon', " + MODULE + " got '***'",
    MODULE + " required user=msk;, No msk.Handler$1 for msk, No msk.Handler$1 for ***",
    MODULE + " required;, software/amazon/awssdk/Region, software/amazon/awssdk/Region",
    "my.dotted.Secret;, Invalid entry my.dotted.Secret, Invalid entry ***.***.***",
    "module required key=geheimß;, Value geheimß, Value ***"
  })
  void secretsAreMaskedAndClassNamesAreNot(String jaas, String message, String shown) {
    assertThat(
            Secrets.mask(
                message,
                Fixtures.settings(
                    "kafka.sasl.jaas.config",
                    jaas,
                    "kafka.sasl.client.callback.handler.class",
                    "msk.Handler$1")))
        .isEqualTo(shown);
  }
}
