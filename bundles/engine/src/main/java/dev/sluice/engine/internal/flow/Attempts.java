package dev.sluice.engine.internal.flow;

import static dev.sluice.kit.Futures.hasSucceeded;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.step.BadInputException;
import dev.sluice.api.step.BusyException;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Backoff;
import dev.sluice.kit.Slots;
import dev.sluice.kit.Verdict;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * How a part is tried: in a lane, at the job's pace, against the clock, and again if it fails, its
 * worker is lost, a server is busy or a step yields.
 *
 * @param repeatable whether the input can be read again, and the results taken back
 * @param timeout absent where workers keep the time, since only they know when a part begins
 * @param streak present if the job is to end when everything fails
 */
record Attempts(
    Slots lanes,
    Pace pace,
    boolean repeatable,
    int retries,
    Optional<Duration> timeout,
    Optional<Streak> streak) {
  private static final Backoff BACKOFF =
      new Backoff(Duration.ofMillis(200), Duration.ofMillis(6400));

  /** A stream that has outlived this many workers is probably what ends them. */
  private static final int MAX_MOVES = 8;

  /** How long one part waits in all for a server that says when to come back. */
  private static final Duration PATIENCE = Duration.ofMinutes(15);

  /** The same for one that does not, which takes about half a minute. */
  private static final int MAX_GUESSES = 9;

  /** One attempt. A step that has yielded gets its state back in the metadata. */
  interface Work {
    CompletableFuture<Void> run(Metadata metadata, Execution attempt);
  }

  /** The same for one stream, which has lanes of its own unless it shares the job's. */
  Attempts within(Execution execution, boolean mayRepeat) {
    Slots own = execution.sharesLanes() ? lanes : new Slots(lanes::width);
    return new Attempts(own, pace, repeatable && mayRepeat, retries, timeout, streak);
  }

  CompletableFuture<Void> run(Part part, Work work) {
    CompletableFuture<Void> done = new Series(part, work).next();
    return streak.isEmpty() ? done : streak.get().follow(done);
  }

  /** The attempts at one part, which follow one another. */
  private final class Series {
    private final Part part;
    private final Work work;
    private Metadata metadata;
    private int retried;
    private int moved;
    private int refused;
    private Duration waited = Duration.ZERO;
    private long successesThen;

    Series(Part part, Work work) {
      this.part = part;
      this.work = work;
      this.metadata = part.metadata;
    }

    CompletableFuture<Void> next() {
      CompletableFuture<Void> lane = part.attempt().waitFor(lanes.take());
      CompletableFuture<Void> done =
          hasSucceeded(lane) ? inTurn() : lane.thenCompose(unused -> inTurn());
      return hasSucceeded(done)
          ? done
          : done.exceptionallyCompose(failure -> again(part.attempt().explain(failure)));
    }

    private CompletableFuture<Void> inTurn() {
      CompletableFuture<Void> turn = part.attempt().waitFor(pace.turn());
      // Only a cancellation fails the turn, and the lane is then freed as after any attempt.
      return hasSucceeded(turn)
          ? once()
          : turn.exceptionally(cancelled -> null).thenCompose(unused -> once());
    }

    private CompletableFuture<Void> once() {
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
        ended(null);
        return done;
      }
      return done.whenComplete(
          (unused, failure) -> ended(failure == null ? null : attempt.explain(failure)));
    }

    /** A pause begins before the lane is free, so that the next part already waits. */
    private void ended(@Nullable Throwable failure) {
      part.attempt().clock.stop();
      if (failure == null) {
        pace.succeeded();
      } else if (repeatable) {
        StreamException.find(failure, BusyException.class)
            .flatMap(this::pauseFor)
            .ifPresent(pace::pause);
      }
      part.attempt().ledger.attemptEnded(part, failure);
      lanes.release();
    }

    private CompletableFuture<Void> again(Throwable failure) {
      if (!repeatable) {
        return failedFuture(failure);
      }
      Optional<BusyException> busy = StreamException.find(failure, BusyException.class);
      Optional<Pause> yielded =
          StreamException.find(failure, Pause.class).filter(pause -> pause.delay().isPresent());
      Duration delay = yielded.flatMap(Pause::delay).orElse(BACKOFF.after(retried));
      metadata = yielded.map(pause -> pause.resume(metadata)).orElse(part.metadata);
      if (busy.isPresent()) {
        Duration pause = pauseFor(busy.get()).orElseThrow(() -> stillBusy(busy.get()));
        successesThen = refused++ == 0 ? pace.successes() : successesThen;
        waited = waited.plus(pause);
        delay = Duration.ZERO;
      } else if (moved < MAX_MOVES
          && StreamException.find(failure, Workers.LostException.class).isPresent()) {
        moved++;
      } else if (yielded.isEmpty() && (retried++ >= retries || !isWorthARetry(failure))) {
        return failedFuture(failure);
      }
      return part.again().waitFor(Async.after(delay)).thenCompose(unused -> next());
    }

    /** Nothing, once this part has waited enough. A server that says "now" gets a growing pause. */
    private Optional<Duration> pauseFor(BusyException busy) {
      return busy.retryAfter()
          .filter(delay -> !delay.isZero())
          .or(() -> Optional.of(BACKOFF.after(refused)).filter(guess -> refused < MAX_GUESSES))
          .filter(delay -> waited.plus(delay).compareTo(PATIENCE) <= 0);
    }

    /** If other parts have got through meanwhile, the server is up and will not have this one. */
    private StreamException stillBusy(BusyException busy) {
      String reason =
          busy.getMessage()
              + (refused > 0
                  ? "; gave up after waiting " + waited.toSeconds() + " s"
                  : "; it asks for a pause of "
                      + busy.retryAfter().orElse(PATIENCE).toMinutes()
                      + " minutes");
      return refused > 0 && pace.successes() > successesThen
          ? new BadInputException(reason, busy.getCause())
          : new OutageException(reason, busy.getCause());
    }
  }

  private static boolean isWorthARetry(Throwable failure) {
    return Verdict.of(failure) != Verdict.STOP
        && StreamException.find(failure, Workers.DeferredException.class).isEmpty()
        && StreamException.find(failure, BadInputException.class).isEmpty();
  }
}
