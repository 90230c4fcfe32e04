package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.stream.Async;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Lets so many tasks run at once. The rest wait in order, as many as the windows let in. */
final class Turns {
  static final Turns UNLIMITED = new Turns(Integer.MAX_VALUE);

  private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
  private final AtomicInteger passes = new AtomicInteger();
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

  /** One thread passes turns on in a loop, since a long queue of cancelled tasks would nest. */
  private void pass() {
    if (passes.getAndIncrement() > 0) {
      return;
    }
    do {
      CompletableFuture<Void> next;
      synchronized (this) {
        next = waiting.poll();
        free += next == null ? 1 : 0;
      }
      if (next != null) {
        next.complete(null);
      }
    } while (passes.decrementAndGet() > 0);
  }
}
