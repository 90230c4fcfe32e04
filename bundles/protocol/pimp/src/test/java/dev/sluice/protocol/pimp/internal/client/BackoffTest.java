package dev.sluice.protocol.pimp.internal.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Options;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackoffTest {
  @Test
  void doublesToTheCeilingAndResetsOnData() {
    var options =
        Options.parse(
            ClientOptions.ALL,
            Map.of(ClientOptions.POLL.key(), "500", ClientOptions.MAX_POLL.key(), "5000"),
            Path.of(""));
    var poller = new Poller(null, null, null, null, options);
    assertThat(
            Stream.of(false, false, false, false, false, false, true, false)
                .map(data -> poller.backoff(data).toMillis()))
        .containsExactly(500L, 1000L, 2000L, 4000L, 5000L, 5000L, 500L, 500L);
  }
}
