package dev.sluice.engine.internal.flow;

import static dev.sluice.kit.Futures.hasSucceeded;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Backoff;
import dev.sluice.kit.Slots;
import dev.sluice.kit.Verdict;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * How a part is tried: in a lane, against the clock, and again if it fails, its worker is lost or a
 * step yields.
 *
 * @param repeatable whether the input can be read again, and the results taken back
 * @param timeout absent where workers keep the time, since only they know when a part begins
 */
record Attempts(Slots lanes, boolean repeatable, int retries, Optional<Duration> timeout) {
  private static final Backoff BACKOFF =
      new Backoff(Duration.ofMillis(200), Duration.ofMillis(6400));

  /** A stream that has outlived this many workers is probably what ends them. */
  private static final int MAX_MOVES = 8;

  /** One attempt. A step that has yielded gets its state back in the metadata. */
  interface Work {
    CompletableFuture<Void> run(Metadata metadata, Execution attempt);
  }

  /** The same for one stream, which has lanes of its own unless it shares the job's. */
  Attempts within(Execution execution, boolean mayRepeat) {
    Slots own = execution.sharesLanes() ? lanes : new Slots(lanes::width);
    return new Attempts(own, repeatable && mayRepeat, retries, timeout);
  }

  CompletableFuture<Void> run(Part part, Work work) {
    return run(part, work, part.metadata, 0, 0);
  }

  private CompletableFuture<Void> run(
      Part part, Work work, Metadata metadata, int retried, int moved) {
    CompletableFuture<Void> lane = part.attempt().waitFor(lanes.take());
    CompletableFuture<Void> done =
        hasSucceeded(lane)
            ? once(part, work, metadata)
            : lane.thenCompose(unused -> once(part, work, metadata));
    return hasSucceeded(done)
        ? done
        : done.exceptionallyCompose(
            failure ->
                again(part, work, metadata, retried, moved, part.attempt().explain(failure)));
  }

  private CompletableFuture<Void> once(Part part, Work work, Metadata metadata) {
    Execution attempt = part.attempt();
    part.started();
    if (timeout.isPresent()) {
      attempt.clock = new Clock(timeout.get(), attempt);
      attempt.clock.release();
    }
    CompletableFuture<Void> done =
        attempt.isCancelled()
            ? failedFuture(new CancelledException("it never began"))
            : Async.attempt(() -> work.run(metadata, attempt));
    if (hasSucceeded(done)) {
      ended(part, null);
      return done;
    }
    return done.whenComplete(
        (unused, failure) -> ended(part, failure == null ? null : attempt.explain(failure)));
  }

  private void ended(Part part, @Nullable Throwable failure) {
    part.attempt().clock.stop();
    part.attempt().ledger.tell(listener -> listener.attemptEnded(part, failure));
    lanes.release();
  }

  private CompletableFuture<Void> again(
      Part part, Work work, Metadata metadata, int retried, int moved, Throwable failure) {
    Optional<Pause> yielded =
        StreamException.find(failure, Pause.class).filter(pause -> pause.delay().isPresent());
    boolean moves =
        moved < MAX_MOVES && StreamException.find(failure, Workers.LostException.class).isPresent();
    boolean retry =
        retried < retries
            && Verdict.of(failure) != Verdict.STOP
            && StreamException.find(failure, Workers.DeferredException.class).isEmpty();
    if (!repeatable || (yielded.isEmpty() && !moves && !retry)) {
      return failedFuture(failure);
    }
    return part.again()
        .waitFor(Async.after(yielded.flatMap(Pause::delay).orElse(BACKOFF.after(retried))))
        .thenCompose(
            unused ->
                yielded.isPresent()
                    ? run(part, work, yielded.get().resume(metadata), retried, moved)
                    : moves
                        ? run(part, work, part.metadata, retried, moved + 1)
                        : run(part, work, part.metadata, retried + 1, moved));
  }
}
