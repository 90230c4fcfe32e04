package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.Rate;
import dev.sluice.api.stream.Async;
import dev.sluice.kit.Futures;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;

/**
 * When attempts may start: no more often than the job's rate, and not while a server has asked for
 * a pause. Times are those of {@link System#nanoTime}.
 *
 * <p>Many lanes that start together after a pause would only be refused again. So they go on at the
 * rate that the server has just accepted, which then rises, slowly at first.
 */
final class Pace {
  /** A timer that is this late costs no turn. */
  private static final long SLACK = Duration.ofMillis(2).toNanos();

  /** More refusals than this in one pause show that the lanes overrun the server. */
  private static final int CROWD = 2;

  /** After so many times the length of the pause, the rate has doubled. */
  private static final int DOUBLING = 4;

  private static final long LOOK_AGAIN = Duration.ofMillis(250).toNanos();

  private final long interval;
  private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
  private final LongAdder successes = new LongAdder();
  private volatile boolean steers;
  private boolean ticking;
  private long lastStart;
  private long pausedUntil;

  // The round: from the end of one pause to the end of the next.
  private long roundBegan;
  private long successesBefore;
  private int refusals;
  private long pause = 1;
  private long accepted;

  Pace(Optional<Rate> rate) {
    interval = rate.map(Rate::interval).orElse(Duration.ZERO).toNanos();
    steers = interval > 0;
    roundBegan = System.nanoTime();
    pausedUntil = roundBegan;
    lastStart = roundBegan - interval;
  }

  /** Completes when an attempt may start. Failing the future gives up the wait. */
  CompletableFuture<Void> turn() {
    if (!steers) {
      return Futures.DONE;
    }
    var turn = new CompletableFuture<Void>();
    synchronized (this) {
      if (!ticking && take(System.nanoTime()) <= 0) {
        return Futures.DONE;
      }
      waiting.add(turn);
      if (ticking) {
        return turn;
      }
      ticking = true;
    }
    Async.repeat(this::tick);
    return turn;
  }

  /** Lets nothing start for a while. */
  synchronized void pause(Duration delay) {
    steers = true;
    refusals++;
    pause = Math.max(1, delay.toNanos());
    long until = System.nanoTime() + pause;
    pausedUntil = until - pausedUntil > 0 ? until : pausedUntil;
  }

  void succeeded() {
    successes.increment();
  }

  long successes() {
    return successes.sum();
  }

  /** Gives the first that waits its turn, or sleeps. Yields whether anybody still waits. */
  private CompletableFuture<Boolean> tick() {
    CompletableFuture<Void> first;
    synchronized (this) {
      while (!waiting.isEmpty() && waiting.element().isDone()) {
        waiting.remove();
      }
      if (waiting.isEmpty()) {
        ticking = false;
        return completedFuture(false);
      }
      long rest = take(System.nanoTime());
      if (rest > 0) {
        return Async.after(Duration.ofNanos(Math.min(rest, LOOK_AGAIN))).thenApply(unused -> true);
      }
      first = waiting.remove();
    }
    first.complete(null);
    return completedFuture(true);
  }

  /** Takes a turn if one is due, or else tells how long that will be. */
  private long take(long now) {
    if (pausedUntil - now > 0) {
      return pausedUntil - now;
    }
    if (refusals > 0) {
      long passed = successes() - successesBefore;
      boolean overrun =
          passed > 0
              && (refusals > CROWD || (accepted > 0 && now - roundBegan < 2 * DOUBLING * pause));
      accepted = overrun ? Math.min(pause, (now - roundBegan) / passed) : 0;
      roundBegan = now;
      successesBefore += passed;
      refusals = 0;
    }
    double age = (double) (now - roundBegan) / pause / DOUBLING;
    long due = lastStart + Math.max(interval, (long) (accepted / (1 + Math.pow(age, 4))));
    if (due - now <= 0) {
      lastStart = now - due < SLACK ? due : now;
    }
    return due - now;
  }
}
