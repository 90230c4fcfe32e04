package dev.sluice.kit;

import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** Lets so many tasks run at once. The rest wait in order. */
public final class Slots {
  /** How soon those that wait get the room that a growing width has made, if no task ends. */
  private static final Duration RECOUNT = Duration.ofMillis(500);

  private final IntSupplier width;
  private final Deque<CompletableFuture<Void>> waiting = new ArrayDeque<>();
  private final AtomicInteger passes = new AtomicInteger();
  private final AtomicBoolean recounting = new AtomicBoolean();
  private int taken;

  /** The width may change at any time. */
  public Slots(IntSupplier width) {
    this.width = width;
  }

  public int width() {
    return width.getAsInt();
  }

  /** Completes with a slot, which must be released. Failing the future gives up the wait. */
  public CompletableFuture<Void> take() {
    int most = width();
    var slot = new CompletableFuture<Void>();
    synchronized (this) {
      if (taken < most && waiting.isEmpty()) {
        taken++;
        return Futures.DONE;
      }
      waiting.add(slot);
    }
    recountLater();
    return slot;
  }

  public void release() {
    synchronized (this) {
      taken--;
      if (waiting.isEmpty()) {
        return;
      }
    }
    pass();
  }

  /** Runs a task in a slot. */
  public <T> CompletableFuture<T> run(Supplier<CompletableFuture<T>> task) {
    return take().thenCompose(unused -> task.get()).whenComplete((unused, failure) -> release());
  }

  private void recountLater() {
    if (!recounting.getAndSet(true)) {
      Async.after(RECOUNT)
          .thenRun(
              () -> {
                recounting.set(false);
                pass();
              });
    }
  }

  /** One thread hands slots on in a loop, since a long queue of quick tasks would nest. */
  private void pass() {
    if (passes.getAndIncrement() == 0) {
      do {
        int most = width();
        while (passOne(most)) {}
      } while (passes.decrementAndGet() > 0);
    }
  }

  private boolean passOne(int most) {
    CompletableFuture<Void> next;
    synchronized (this) {
      if (waiting.isEmpty()) {
        return false;
      }
      if (taken >= most) {
        recountLater();
        return false;
      }
      next = waiting.remove();
      taken++;
    }
    if (!next.complete(null)) {
      release();
    }
    return true;
  }
}
