package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.api.stream.Async;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Lets so many tasks run at once. The rest wait in order, as many as the windows let in. */
final class ConcurrencyLimit {
  static final ConcurrencyLimit UNLIMITED = new ConcurrencyLimit(Integer.MAX_VALUE);

  private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
  private final AtomicInteger passes = new AtomicInteger();
  private int free;

  ConcurrencyLimit(int count) {
    free = count;
  }

  <T> CompletableFuture<T> run(Supplier<CompletableFuture<T>> task) {
    if (this == UNLIMITED) {
      return Async.attempt(task);
    }
    var place = new CompletableFuture<Void>();
    synchronized (this) {
      if (free > 0) {
        free--;
        place.complete(null);
      } else {
        waiting.add(place);
      }
    }
    return place.thenCompose(unused -> task.get()).whenComplete((unused, failure) -> pass());
  }

  /**
   * One thread hands free places on in a loop, since a long queue of cancelled tasks would nest.
   */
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
