package dev.sluice.protocol.pipestream.internal.session.receive;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Hashes and spools one connection's payloads away from the link's thread, in the order of their
 * arrival. A link cannot stop reading, so its thread waits here when the disk is far behind.
 */
final class PayloadQueue {
  private static final int MAX_BYTES = 16 << 20;

  /** What a task counts for besides its bytes. */
  private static final int OVERHEAD = 1024;

  private record Task(int cost, Runnable work) {}

  private final Executor threads;
  private final Queue<Task> tasks = new ArrayDeque<>();
  private long queued;

  PayloadQueue(Executor threads) {
    this.threads = threads;
  }

  /** Queues work on so many bytes. It must not throw. */
  void add(int bytes, Runnable work) {
    if (enqueue(new Task(bytes + OVERHEAD, work))) {
      threads.execute(this::drain);
    }
  }

  /** Tells whether the queue was idle. */
  private synchronized boolean enqueue(Task task) {
    try {
      while (queued > MAX_BYTES) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    tasks.add(task);
    queued += task.cost();
    return tasks.size() == 1;
  }

  private void drain() {
    for (Task task = first(); task != null; task = finishFirst()) {
      task.work().run();
    }
  }

  private synchronized Task first() {
    return tasks.element();
  }

  private synchronized @Nullable Task finishFirst() {
    queued -= tasks.remove().cost();
    notifyAll();
    return tasks.peek();
  }
}
