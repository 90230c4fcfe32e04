package dev.sluice.protocol.pipestream.internal.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConcurrencyLimitTest {
  @Test
  void longQueueRunsInOrderOnTheThreadThatMadeRoom() {
    var limit = new ConcurrencyLimit(1);
    var first = new CompletableFuture<Boolean>();
    var started = new ArrayList<Integer>();
    limit.run(() -> first);
    IntStream.range(0, 50_000).forEach(i -> limit.run(() -> completedFuture(started.add(i))));
    assertThat(started).isEmpty();

    first.complete(true);

    assertThat(started).isEqualTo(IntStream.range(0, 50_000).boxed().toList());
    assertThat(limit.run(() -> completedFuture("free again"))).isCompleted();
  }
}
