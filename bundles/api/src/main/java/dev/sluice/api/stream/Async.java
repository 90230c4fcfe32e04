package dev.sluice.api.stream;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Loops and blocking calls for code that is written with futures. */
public final class Async {
  private static final ExecutorService BLOCKING =
      new ThreadPoolExecutor(
          0, Integer.MAX_VALUE, 5, TimeUnit.SECONDS, new SynchronousQueue<>(), Async::newThread);

  private Async() {}

  /**
   * Runs {@code step} until it yields false or fails. Steps that complete at once do not deepen the
   * stack.
   */
  public static CompletableFuture<Void> repeat(Supplier<CompletableFuture<Boolean>> step) {
    var done = new CompletableFuture<Void>();
    repeat(step, done);
    return done;
  }

  private static void repeat(
      Supplier<CompletableFuture<Boolean>> step, CompletableFuture<Void> done) {
    while (true) {
      CompletableFuture<Boolean> again = attempt(step);
      if (!again.isDone() || again.isCompletedExceptionally()) {
        again.whenComplete(
            (more, failure) -> {
              if (failure != null) {
                done.completeExceptionally(StreamException.unwrap(failure));
              } else if (more) {
                repeat(step, done);
              } else {
                done.complete(null);
              }
            });
        return;
      }
      if (!again.join()) {
        done.complete(null);
        return;
      }
    }
  }

  /** Calls {@code start}, and turns whatever it throws into a failed future. */
  public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> start) {
    try {
      return start.get();
    } catch (RuntimeException | Error e) {
      return failedFuture(e);
    }
  }

  /** Runs a call that may block on a thread kept for such calls. Idle ones end in five seconds. */
  public static <T> CompletableFuture<T> blocking(Callable<T> call) {
    var result = new CompletableFuture<T>();
    BLOCKING.execute(
        () -> {
          try {
            result.complete(call.call());
          } catch (Exception | Error e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  /** The same for a task that has no result. */
  public static CompletableFuture<Void> run(Runnable task) {
    return blocking(Executors.callable(task, null));
  }

  /** Completes when the futures that a collection now holds have, and fails then if one has. */
  public static CompletableFuture<Void> all(Collection<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }

  /** Completes after a delay. Cancel the future to drop the timer. */
  public static CompletableFuture<Void> after(Duration delay) {
    var timer =
        new CompletableFuture<Void>()
            .completeOnTimeout(null, delay.toNanos(), TimeUnit.NANOSECONDS);
    // Before JDK 21, a future that is cancelled leaves its timer queued until it is due.
    CompletableFuture<Void> due = timer.copy();
    due.whenComplete((unused, cancelled) -> timer.complete(null));
    return due;
  }

  /** Waits for a future, and throws its failure unwrapped, or else as a {@link StreamException}. */
  public static <T> T await(CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancelledException("interrupted");
    } catch (ExecutionException e) {
      Throwable cause = StreamException.unwrap(e);
      throw cause instanceof RuntimeException unchecked
          ? unchecked
          : new StreamException(StreamException.describe(cause), cause);
    }
  }

  private static Thread newThread(Runnable task) {
    var thread = new Thread(task, "sluice-blocking");
    thread.setDaemon(true);
    // An inherited loader would keep the bundle that first needed this thread in memory.
    thread.setContextClassLoader(Async.class.getClassLoader());
    return thread;
  }
}
