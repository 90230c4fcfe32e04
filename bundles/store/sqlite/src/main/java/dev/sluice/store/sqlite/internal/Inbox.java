package dev.sluice.store.sqlite.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/**
 * Work that waits for one thread, which takes it in groups. The thread has at most one task for it
 * in its queue, so its other tasks get their turn however much comes.
 */
final class Inbox<T> {
  private static final int MAX_WAITING = 16_384;

  private final Queue<T> waiting = new ArrayDeque<>();
  private final Executor thread;
  private final Runnable server;
  private boolean called;

  /** The server is to {@link #take} one group. */
  Inbox(Executor thread, Runnable server) {
    this.thread = thread;
    this.server = server;
  }

  /** Refuses if it is full, or the thread has been shut down. */
  synchronized boolean offer(T work) {
    return waiting.size() < MAX_WAITING && call() && waiting.add(work);
  }

  synchronized List<T> take(int most) {
    var group = new ArrayList<T>();
    while (group.size() < most && !waiting.isEmpty()) {
      group.add(waiting.remove());
    }
    return group;
  }

  private boolean call() {
    try {
      if (!called) {
        thread.execute(this::serve);
        called = true;
      }
      return true;
    } catch (RejectedExecutionException shutDown) {
      return false;
    }
  }

  /** A thread that takes no further task finishes the rest in this one. */
  private void serve() {
    do {
      server.run();
    } while (!passOn());
  }

  private synchronized boolean passOn() {
    called = false;
    return waiting.isEmpty() || call();
  }
}
