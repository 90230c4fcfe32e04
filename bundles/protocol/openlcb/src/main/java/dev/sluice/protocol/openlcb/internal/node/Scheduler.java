package dev.sluice.protocol.openlcb.internal.node;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** One thread and its time, real or simulated. */
public interface Scheduler extends Executor {
  /** Runs a task later, unless the result is run first. */
  Runnable after(Duration delay, Runnable task);

  /** Completes on this thread after a delay. */
  default CompletableFuture<Void> pause(Duration delay) {
    var over = new CompletableFuture<Void>();
    after(delay, () -> over.complete(null));
    return over;
  }

  /** Fails a future that has not completed in time, saying what did not happen. */
  default <T> CompletableFuture<T> within(
      Duration limit, String complaint, CompletableFuture<T> future) {
    Runnable cancel =
        after(
            limit,
            () ->
                future.completeExceptionally(
                    new Silence("%s within %d s".formatted(complaint, limit.toSeconds()))));
    future.whenComplete((value, failure) -> cancel.run());
    return future;
  }
}
