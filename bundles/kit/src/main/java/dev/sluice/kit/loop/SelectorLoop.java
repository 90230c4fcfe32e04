package dev.sluice.kit.loop;

import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.kit.thread.Daemons;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A selector and its thread, which also runs tasks and timers. */
public abstract class SelectorLoop implements MessageLoop {
  private static final Logger LOG = System.getLogger(SelectorLoop.class.getName());

  private record Timer(long due, Runnable task) {}

  protected final Selector selector;
  private final Thread thread;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Timer> timers = new PriorityQueue<>((a, b) -> Long.signum(a.due - b.due));
  private volatile boolean open = true;
  private volatile boolean ended;

  protected SelectorLoop(String name) {
    try {
      selector = Selector.open();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    thread = Daemons.of(name, this::run);
  }

  public MessageLoop start() {
    thread.start();
    return this;
  }

  protected abstract void ready(SelectionKey key);

  /** Whether {@link #endTurn} has work, so that the turn must not wait. */
  protected abstract boolean hasWork();

  protected abstract void endTurn();

  /** The loop's last act, but for the tasks that are left. */
  protected abstract void closeSockets();

  /** Once the thread has ended, the caller runs the task, so that no future is left waiting. */
  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    if (ended) {
      runLeftovers();
    } else if (!onLoop()) {
      selector.wakeup();
    }
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    var timer = new Timer(System.nanoTime() + delay.toNanos(), task);
    if (open) {
      execute(() -> timers.add(timer));
    }
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() {
    open = false;
    selector.wakeup();
    boolean interrupted = false;
    while (!onLoop() && thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  protected boolean onLoop() {
    return Thread.currentThread().equals(thread);
  }

  private void run() {
    try (selector) {
      try {
        while (open) {
          turn();
        }
      } finally {
        open = false;
        closeSockets();
      }
    } catch (IOException e) {
      LOG.log(Level.ERROR, thread.getName() + " has failed", e);
    } finally {
      ended = true;
      runLeftovers();
    }
  }

  private void turn() throws IOException {
    Timer next = timers.peek();
    if (tasks.isEmpty() && !hasWork()) {
      long millis = next == null ? 0 : Math.max(1, (next.due - System.nanoTime()) / 1_000_000 + 1);
      selector.select(this::ready, millis);
    } else {
      selector.selectNow(this::ready);
    }
    long now = System.nanoTime();
    while (!timers.isEmpty() && timers.element().due - now <= 0) {
      attempt(timers.remove().task);
    }
    for (int i = tasks.size(); i > 0; i--) {
      attempt(tasks.remove());
    }
    endTurn();
  }

  private synchronized void runLeftovers() {
    while (!tasks.isEmpty() || !timers.isEmpty()) {
      attempt(tasks.isEmpty() ? timers.remove().task : tasks.remove());
    }
  }

  private static void attempt(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "a task on a ZeroMQ loop has failed", e);
    }
  }
}
