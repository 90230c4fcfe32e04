package dev.sluice.protocol.pimp.internal.client;

import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A time limit for one wait after another. Nearly every wait ends early, with a token, so they
 * share a timer, which is set again only when it rings.
 */
public final class Alarm {
  private CompletableFuture<Void> waiting = new CompletableFuture<>();
  private long due;
  private @Nullable CompletableFuture<Void> timer;
  private long rings;

  /** Completes after a delay, unless the caller completes it first. Replaces the last wait. */
  public synchronized CompletableFuture<Void> in(Duration delay) {
    var wait = new CompletableFuture<Void>();
    waiting = wait;
    due = System.nanoTime() + delay.toNanos();
    if (timer == null || due - rings < 0) {
      set();
    }
    return wait;
  }

  /** Drops the timer, and so the wait that is under way. */
  public synchronized void close() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }

  private void set() {
    close();
    rings = due;
    CompletableFuture<Void> next = Async.after(Duration.ofNanos(due - System.nanoTime()));
    timer = next;
    next.thenRun(this::ring);
  }

  private void ring() {
    CompletableFuture<Void> wait;
    synchronized (this) {
      wait = waiting;
      if (!wait.isDone() && due - System.nanoTime() > 0) {
        set();
        return;
      }
      close();
    }
    wait.complete(null);
  }
}
