package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Lets so many parts or streams run at once, over all the streams of a route. The rest wait in
 * order.
 */
final class Slots {
  private final Cores cores;
  private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
  private int free;

  Slots(int count, Cores cores) {
    this.free = count;
    this.cores = cores;
  }

  CompletableFuture<Void> run(Execution execution, Supplier<CompletableFuture<Void>> work) {
    CompletableFuture<Void> slot = take();
    return execution
        .during(slot::completeExceptionally, () -> slot)
        .thenCompose(unused -> work.get())
        .whenComplete((unused, failure) -> slot.thenRunAsync(this::release, cores));
  }

  private synchronized CompletableFuture<Void> take() {
    if (free > 0) {
      free--;
      return completedFuture(null);
    }
    var slot = new CompletableFuture<Void>();
    waiting.add(slot);
    return slot;
  }

  /** Passes over those that have given up waiting. */
  private void release() {
    CompletableFuture<Void> next;
    do {
      synchronized (this) {
        next = waiting.poll();
        free += next == null ? 1 : 0;
      }
    } while (next != null && !next.complete(null));
  }
}
