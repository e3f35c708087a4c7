package dev.discern.streams.internal.refit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.testing.Golden;
import java.util.List;
import org.junit.jupiter.api.Test;

class PublishedTest {
  @Test
  void readsVersionOne() {
    Published published = new Published(17, 1200, "{model.kind=lda}", List.of(2, 1));
    assertThat(Published.decode(Golden.bytes("published-v1.bin", published.encode())))
        .isEqualTo(published);
  }
}
