package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.api.stream.Async;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs one interaction at a time with each peer. */
final class PeerQueues {
  private final Map<Integer, CompletableFuture<?>> last = new HashMap<>();
  private final Map<Integer, Integer> unfinished = new HashMap<>();
  private final Scheduler clock;

  PeerQueues(Scheduler clock) {
    this.clock = clock;
  }

  <T> CompletableFuture<T> take(int peer, Supplier<CompletableFuture<T>> interaction) {
    unfinished.merge(peer, 1, Integer::sum);
    CompletableFuture<?> before = last.get(peer);
    CompletableFuture<T> turn =
        before == null || before.isDone()
            ? Async.attempt(interaction)
            : before
                .handleAsync((value, failure) -> true, clock)
                .thenCompose(unused -> interaction.get());
    last.put(peer, turn);
    turn.whenComplete(
        (value, failure) -> {
          last.remove(peer, turn);
          unfinished.merge(peer, -1, Integer::sum);
        });
    return turn;
  }

  /** How many interactions with a peer are under way or wait for their turn. */
  int unfinished(int peer) {
    return unfinished.getOrDefault(peer, 0);
  }
}
