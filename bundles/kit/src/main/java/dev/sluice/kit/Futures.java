package dev.sluice.kit;

import java.util.concurrent.CompletableFuture;

/** For paths that run once a chunk, where what is there at once should cost no new future. */
public final class Futures {
  public static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  private Futures() {}

  public static boolean hasSucceeded(CompletableFuture<?> future) {
    return future.isDone() && !future.isCompletedExceptionally();
  }
}
