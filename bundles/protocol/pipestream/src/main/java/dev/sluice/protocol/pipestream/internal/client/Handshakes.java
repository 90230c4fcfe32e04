package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.api.stream.Async;
import dev.sluice.kit.Slots;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Lets handshakes take turns. A thousand at once would share the cores until all timed out. */
final class Handshakes {
  private final Slots turns;
  private final Duration longest;

  /** One that has had its turn for {@code longest} goes on, but holds up the others no longer. */
  Handshakes(int atOnce, Duration longest) {
    this.turns = new Slots(() -> atOnce);
    this.longest = longest;
  }

  <T> CompletableFuture<T> run(Supplier<CompletableFuture<T>> handshake) {
    return turns
        .take()
        .thenCompose(
            unused -> {
              CompletableFuture<T> shaking = Async.attempt(handshake);
              CompletableFuture.anyOf(shaking, Async.after(longest))
                  .whenComplete((either, failure) -> turns.release());
              return shaking;
            });
  }
}
