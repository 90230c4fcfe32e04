package dev.sluice.engine.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.plugin.Changes;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One generation after another. A stream gets the current one, and in the gap between two it waits
 * for a bounded time.
 */
public final class Generations {
  private static final Duration RETRY = Duration.ofMillis(250);

  /** Builds a generation from the plug-ins now present. May block. */
  public interface Recipe {
    Generation build() throws IOException;
  }

  private final Changes changes;
  private volatile Recipe recipe;
  private volatile @Nullable Generation current;
  private volatile @Nullable Long failingSince;
  private volatile boolean closed;

  public Generations(Recipe recipe, Changes changes) {
    this.recipe = recipe;
    this.changes = changes;
  }

  /** Follows another recipe from now on, perhaps with a generation that was built from it. */
  public synchronized void replace(Recipe next, @Nullable Generation first) {
    Generation former = current;
    recipe = next;
    current = first;
    failingSince = null;
    if (former != null) {
      former.retire();
    }
  }

  /** The current generation, built now if need be. May block. */
  public synchronized Generation renew() throws IOException {
    Generation generation = current;
    if (generation != null && !generation.isRetired()) {
      return generation;
    }
    current = null;
    try {
      generation = recipe.build();
    } catch (IOException | RuntimeException | LinkageError e) {
      failingSince = Objects.requireNonNullElse(failingSince, System.nanoTime());
      throw e;
    }
    failingSince = null;
    current = generation;
    return generation;
  }

  /** Whether streams should still wait, after {@link #renew} has failed in this way. */
  public boolean isWorthWaiting(Throwable failure) {
    Long since = failingSince;
    return changes.isPassing(failure)
        || since == null
        || System.nanoTime() - since < changes.gap().toNanos();
  }

  /** Gives up the current generation, so that the next stream gets a new one. Never blocks. */
  public CompletableFuture<Void> retire() {
    Generation generation = current;
    return generation == null ? completedFuture(null) : generation.retire();
  }

  /** Keeps no idle generation from now on. Streams that are waiting still get theirs. */
  public CompletableFuture<Void> close() {
    closed = true;
    return retire();
  }

  boolean isClosed() {
    return closed;
  }

  /** Finds a generation that admits the transfer. Failing the future gives up the wait. */
  CompletableFuture<Generation> admit(Transfer transfer) {
    Generation generation = current;
    if (generation != null && generation.admit(transfer)) {
      return completedFuture(generation);
    }
    var admitted = new CompletableFuture<Generation>();
    Async.repeat(
        () -> Async.blocking(() -> attempt(transfer, admitted)).thenCompose(Function.identity()));
    return admitted;
  }

  /** Yields whether to try again. */
  private CompletableFuture<Boolean> attempt(
      Transfer transfer, CompletableFuture<Generation> admitted) {
    CompletableFuture<Void> changed = changes.next(RETRY);
    try {
      Generation generation = renew();
      if (generation.admit(transfer) && !admitted.complete(generation)) {
        generation.leave(transfer);
      }
      if (closed) {
        generation.retire();
      }
    } catch (IOException | RuntimeException | LinkageError e) {
      if (isWorthWaiting(e)) {
        return changed.thenApply(unused -> !admitted.isDone());
      }
      admitted.completeExceptionally(e);
    }
    return completedFuture(!admitted.isDone());
  }
}
