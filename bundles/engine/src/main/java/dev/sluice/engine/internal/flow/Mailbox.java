package dev.sluice.engine.internal.flow;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/**
 * Runs the tasks posted to it one at a time, on whichever thread posts while it is idle. A task may
 * post more, so futures that complete at once neither nest nor need a lock.
 */
final class Mailbox {
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicInteger pending = new AtomicInteger();
  private final Runnable afterEach;
  private final Consumer<Throwable> onError;

  Mailbox(Runnable afterEach, Consumer<Throwable> onError) {
    this.afterEach = afterEach;
    this.onError = onError;
  }

  void post(Runnable task) {
    Runnable next = task;
    if (!tasks.isEmpty() || !pending.compareAndSet(0, 1)) {
      tasks.add(task);
      if (pending.getAndIncrement() > 0) {
        return;
      }
      next = tasks.remove();
    }
    run(next);
    while (pending.decrementAndGet() > 0) {
      run(tasks.remove());
    }
  }

  private void run(Runnable task) {
    try {
      task.run();
      afterEach.run();
    } catch (RuntimeException | Error e) {
      post(() -> onError.accept(e));
    }
  }
}
