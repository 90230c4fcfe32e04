package dev.sluice.engine.internal.flow;

import dev.sluice.api.step.BrokenStepException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Verdict;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Ends a job that would otherwise put its whole input into the rejects, one part after another. */
final class Streak {
  private static final int FROM_THE_START = 100;
  private static final int LATER = 1000;

  private int allowed = FROM_THE_START;
  private int failures;

  /** Has the same outcome as a part, unless that is one failure too many. */
  CompletableFuture<Void> follow(CompletableFuture<Void> part) {
    return part.handle(this::count).thenCompose(unused -> part);
  }

  private synchronized boolean count(@Nullable Void unused, @Nullable Throwable failure) {
    if (failure == null) {
      allowed = LATER;
      failures = 0;
    } else if (Verdict.of(failure) == Verdict.FAULT && ++failures >= allowed) {
      throw new BrokenStepException(
          "%d parts in a row have failed, so the steps seem to be at fault; the last: %s"
              .formatted(failures, StreamException.describe(failure)));
    }
    return true;
  }
}
