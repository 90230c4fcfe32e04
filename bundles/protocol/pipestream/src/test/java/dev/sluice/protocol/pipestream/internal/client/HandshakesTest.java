package dev.sluice.protocol.pipestream.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class HandshakesTest {
  private final CompletableFuture<String> first = new CompletableFuture<>();

  @Test
  void nextWaitsUntilTheFirstHasEndedInAnyWay() {
    var handshakes = new Handshakes(1, Duration.ofMinutes(1));
    CompletableFuture<String> refused = handshakes.run(() -> first);
    CompletableFuture<String> next = handshakes.run(() -> completedFuture("next"));
    assertThat(next).isNotDone();
    first.completeExceptionally(new IOException("refused"));
    assertThat(refused).isCompletedExceptionally();
    assertThat(next).isCompletedWithValue("next");
  }

  @Test
  void hostThatIsSilentHoldsUpNobodyAndMayStillAnswer() {
    var handshakes = new Handshakes(1, Duration.ofMillis(10));
    CompletableFuture<String> slow = handshakes.run(() -> first);
    assertThat(handshakes.run(() -> completedFuture("next"))).succeedsWithin(Duration.ofMinutes(1));
    first.complete("late");
    assertThat(slow).succeedsWithin(Duration.ofMinutes(1)).isEqualTo("late");
  }
}
