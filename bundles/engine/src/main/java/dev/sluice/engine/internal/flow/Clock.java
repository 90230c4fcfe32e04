package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * An attempt's time limit. It stands still while the attempt waits for its sink, or for parts of
 * its own, which have their own clocks.
 */
final class Clock {
  /** The clock of an attempt that has no limit. */
  static final Clock NONE = new Clock(Duration.ZERO, null);

  private final Duration most;
  private final @Nullable Execution attempt;
  private long leftNanos;
  private long since;
  private int holds = 1;
  private @Nullable CompletableFuture<Void> alarm;

  /** A clock that is held once, and so starts when it is released. */
  Clock(Duration most, @Nullable Execution attempt) {
    this.most = most;
    this.attempt = attempt;
    this.leftNanos = most.toNanos();
  }

  void hold() {
    if (attempt != null) {
      synchronized (this) {
        holds++;
        leftNanos -= holds == 1 ? System.nanoTime() - since : 0;
      }
    }
  }

  void release() {
    if (attempt != null) {
      synchronized (this) {
        holds--;
        since = holds == 0 ? System.nanoTime() : since;
      }
      check(null);
    }
  }

  /** Holds it for good. */
  void stop() {
    if (attempt != null) {
      synchronized (this) {
        hold();
        if (alarm != null) {
          alarm.cancel(false);
        }
      }
    }
  }

  /** Ends the attempt if its time is up, or else sees that an alarm is set. */
  private void check(@Nullable CompletableFuture<Void> rung) {
    CompletableFuture<Void> next;
    synchronized (this) {
      alarm = alarm == rung ? null : alarm;
      if (holds > 0 || alarm != null) {
        return;
      }
      long rest = leftNanos - (System.nanoTime() - since);
      next = rest > 0 ? Async.after(Duration.ofNanos(rest)) : null;
      alarm = next;
    }
    if (next != null) {
      next.thenRun(() -> check(next));
    } else if (attempt != null) {
      attempt.cancel(
          new StreamException(
              "timed out after " + most.toMillis() / 1000.0 + " s", new TimeoutException()));
    }
  }
}
