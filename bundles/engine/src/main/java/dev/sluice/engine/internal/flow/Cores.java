package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.Async;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;

/** The threads on which steps compute. Streams cross onto them, so transports never run a step. */
public final class Cores implements Executor, AutoCloseable {
  /** With every core busy on a part, these still read ahead and write behind. */
  private static final int SPARE_THREADS = 2;

  private final int count;
  private final ForkJoinPool pool;

  public Cores(int count) {
    this.count = count;
    this.pool = new ForkJoinPool(count + SPARE_THREADS, Cores::newThread, null, true);
  }

  public int count() {
    return count;
  }

  @Override
  public void execute(Runnable task) {
    try {
      pool.execute(task);
    } catch (RejectedExecutionException closed) {
      // What is left is the failing of cancelled streams, which must still reach their owners.
      task.run();
    }
  }

  /** Starts some work on these threads. */
  public <T> CompletableFuture<T> start(Supplier<CompletableFuture<T>> work) {
    return CompletableFuture.supplyAsync(work, this).thenCompose(started -> started);
  }

  /** Makes what follows a future run on these threads, if it has to be waited for. */
  public <T> CompletableFuture<T> resume(CompletableFuture<T> future) {
    return future.isDone() ? future : future.whenCompleteAsync((value, failure) -> {}, this);
  }

  /** Does some work here if this is one of these threads, or else starts it on one. */
  public <T> CompletableFuture<T> enter(Supplier<CompletableFuture<T>> work) {
    return Thread.currentThread() instanceof ForkJoinWorkerThread thread && thread.getPool() == pool
        ? Async.attempt(work)
        : start(work);
  }

  @Override
  public void close() {
    pool.shutdown();
  }

  private static ForkJoinWorkerThread newThread(ForkJoinPool pool) {
    ForkJoinWorkerThread thread = ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(pool);
    thread.setName("sluice-step");
    return thread;
  }
}
