package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.stream.Async;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Lets so many tasks run at once. The rest wait in order, as many as the windows let in. */
final class Turns {
  static final Turns UNLIMITED = new Turns(Integer.MAX_VALUE);

  private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
  private int free;

  Turns(int count) {
    free = count;
  }

  <T> CompletableFuture<T> take(Supplier<CompletableFuture<T>> task) {
    if (this == UNLIMITED) {
      return Async.attempt(task);
    }
    var turn = new CompletableFuture<Void>();
    synchronized (this) {
      if (free > 0) {
        free--;
        turn.complete(null);
      } else {
        waiting.add(turn);
      }
    }
    return turn.thenCompose(unused -> task.get()).whenComplete((unused, failure) -> pass());
  }

  private synchronized void pass() {
    CompletableFuture<Void> next = waiting.poll();
    if (next == null) {
      free++;
    } else {
      // On another thread, since a long queue of cancelled tasks would otherwise nest.
      Async.blocking(() -> next.complete(null));
    }
  }
}
