package dev.sluice.protocol.openlcb.internal;

import dev.sluice.kit.thread.Daemons;
import dev.sluice.protocol.openlcb.internal.node.Scheduler;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** A node's thread, in real time. Tasks that come after it has stopped are dropped. */
final class Loop implements Scheduler {
  private static final Logger LOG = System.getLogger(Loop.class.getName());

  private final ScheduledThreadPoolExecutor thread;

  Loop(String name) {
    thread =
        new ScheduledThreadPoolExecutor(
            1, task -> Daemons.of("openlcb-" + name, task), new ThreadPoolExecutor.DiscardPolicy());
    thread.setRemoveOnCancelPolicy(true);
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  @Override
  public void execute(Runnable task) {
    after(Duration.ZERO, task);
  }

  @Override
  public Runnable after(Duration delay, Runnable task) {
    Future<?> timer =
        thread.schedule(
            () -> {
              try {
                task.run();
              } catch (RuntimeException e) {
                LOG.log(Level.ERROR, "openlcb: a task failed", e);
              }
            },
            delay.toNanos(),
            TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  /** Runs what is due, and ends the thread. */
  void stop() {
    Daemons.stop(thread, Duration.ofSeconds(2));
  }
}
