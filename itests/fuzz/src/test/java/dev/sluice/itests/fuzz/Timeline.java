package dev.sluice.itests.fuzz;

import dev.sluice.protocol.openlcb.internal.node.Scheduler;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;

/** Tasks and timers in simulated time, on the caller's thread. */
final class Timeline implements Scheduler {
  private record Task(long due, long order, Runnable action) {}

  private final Queue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::due).thenComparingLong(Task::order));
  private long now;
  private long order;

  @Override
  public void execute(Runnable action) {
    after(Duration.ZERO, action);
  }

  @Override
  public Runnable after(Duration delay, Runnable action) {
    var task = new Task(now + delay.toMillis(), order++, action);
    tasks.add(task);
    return () -> tasks.remove(task);
  }

  void pass(long millis) {
    long end = now + millis;
    while (!tasks.isEmpty() && tasks.element().due() <= end) {
      now = tasks.element().due();
      tasks.remove().action().run();
    }
    now = end;
  }
}
