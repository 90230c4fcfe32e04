package dev.sluice.protocol.pimp.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackoffTest {
  @Test
  void doublesToTheCeilingAndResetsOnData() {
    var backoff = new Backoff(500, 5000);
    assertThat(
            Stream.of(false, false, false, false, false, false, true, false)
                .map(data -> backoff.after(data).toMillis()))
        .containsExactly(500L, 1000L, 2000L, 4000L, 5000L, 5000L, 500L, 500L);
  }
}
