package dev.sluice.kit.thread;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** Threads that do not keep the JVM alive. */
public final class Daemons {
  private Daemons() {}

  public static Thread of(String name, Runnable task) {
    var thread = new Thread(task, "sluice-" + name);
    thread.setDaemon(true);
    return thread;
  }

  /** Takes no more tasks, and waits a while for those that it has. */
  public static void stop(ExecutorService threads, Duration patience) {
    threads.shutdown();
    try {
      threads.awaitTermination(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
