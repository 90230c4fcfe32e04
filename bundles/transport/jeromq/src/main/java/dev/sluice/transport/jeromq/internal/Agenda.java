package dev.sluice.transport.jeromq.internal;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Comparator;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;

/** Tasks in the order in which they are due. Any thread adds, and the loop's takes. */
final class Agenda {
  private static final Logger LOG = System.getLogger(Agenda.class.getName());

  private record Entry(long due, long number, Runnable task) {}

  private final long origin = System.nanoTime();
  private final AtomicLong numbers = new AtomicLong();
  private final Queue<Entry> entries =
      new java.util.concurrent.PriorityBlockingQueue<>(
          16, Comparator.comparingLong(Entry::due).thenComparingLong(Entry::number));

  void add(Duration delay, Runnable task) {
    entries.add(new Entry(now() + delay.toNanos(), numbers.getAndIncrement(), task));
  }

  /** Nanoseconds until the next task, which are none or fewer if it is due. */
  long untilNext() {
    Entry next = entries.peek();
    return next == null ? Long.MAX_VALUE : next.due - now();
  }

  /** Runs what was due at the call, so that a task which adds itself starves nothing. */
  void runDue() {
    runUpTo(now());
  }

  synchronized void runAll() {
    runUpTo(Long.MAX_VALUE);
  }

  private void runUpTo(long time) {
    for (Entry next = entries.peek(); next != null && next.due <= time; next = entries.peek()) {
      try {
        entries.remove().task.run();
      } catch (RuntimeException e) {
        LOG.log(Level.WARNING, "a task on a JeroMQ loop has failed", e);
      }
    }
  }

  private long now() {
    return System.nanoTime() - origin;
  }
}
