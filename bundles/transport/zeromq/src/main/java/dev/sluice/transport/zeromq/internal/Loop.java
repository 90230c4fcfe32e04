package dev.sluice.transport.zeromq.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A selector and its thread. A turn reads once from each socket, so none can starve another. */
public final class Loop implements MessageLoop {
  private static final Logger LOG = System.getLogger(Loop.class.getName());

  private record Timer(long due, Runnable task) {}

  private final Selector selector;
  private final Thread thread;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Timer> timers = new PriorityQueue<>((a, b) -> Long.signum(a.due - b.due));
  private final Queue<Connection> unflushed = new ArrayDeque<>();
  private volatile boolean open = true;
  private volatile boolean ended;
  private long backlog;
  private long readAhead;

  private Loop(String name) throws IOException {
    selector = Selector.open();
    thread = new Thread(this::run, "sluice-zeromq-" + name);
    thread.setDaemon(true);
  }

  public static MessageLoop start(String name) {
    try {
      var loop = new Loop(name);
      loop.thread.start();
      return loop;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public MessageAddress listen(
      MessageAddress address, SocketSettings settings, Peer.Handler handler) throws IOException {
    var listener = new Listener(this, address, settings, handler);
    listener.start();
    selector.wakeup();
    return listener.address();
  }

  @Override
  public void connect(MessageAddress address, SocketSettings settings, Peer.Handler handler) {
    var connection = new Connection(this, settings, handler, false, () -> {});
    Async.blocking(() -> Sockets.resolve(address))
        .whenCompleteAsync(
            (resolved, failure) -> {
              if (failure == null && open) {
                connection.dial(resolved);
              } else {
                connection.end(
                    Peer.Ending.LOST,
                    failure == null
                        ? "the transport has stopped"
                        : StreamException.describe(failure));
              }
            },
            this);
  }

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
  public long backlog() {
    return backlog;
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

  SelectionKey register(SelectableChannel channel, int interest, Object owner) throws IOException {
    return channel.register(selector, interest, owner);
  }

  void flushSoon(Connection connection) {
    unflushed.add(connection);
  }

  void addBacklog(long bytes) {
    backlog += bytes;
  }

  long readAhead() {
    return readAhead;
  }

  void addReadAhead(long bytes) {
    readAhead += bytes;
  }

  private boolean onLoop() {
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
      LOG.log(Level.ERROR, "a ZeroMQ loop has failed", e);
    } finally {
      ended = true;
      runLeftovers();
    }
  }

  private void turn() throws IOException {
    Timer next = timers.peek();
    if (tasks.isEmpty() && unflushed.isEmpty()) {
      long millis = next == null ? 0 : Math.max(1, (next.due - System.nanoTime()) / 1_000_000 + 1);
      selector.select(Loop::dispatch, millis);
    } else {
      selector.selectNow(Loop::dispatch);
    }
    long now = System.nanoTime();
    while (!timers.isEmpty() && timers.element().due - now <= 0) {
      attempt(timers.remove().task);
    }
    for (int i = tasks.size(); i > 0; i--) {
      attempt(tasks.remove());
    }
    for (int i = unflushed.size(); i > 0; i--) {
      unflushed.remove().flush();
    }
  }

  private static void dispatch(SelectionKey key) {
    if (key.attachment() instanceof Connection connection) {
      connection.ready(key);
    } else if (key.attachment() instanceof Listener listener) {
      listener.ready(key);
    }
  }

  private void closeSockets() {
    for (SelectionKey key : List.copyOf(selector.keys())) {
      if (key.attachment() instanceof Connection connection) {
        connection.end(Peer.Ending.LOST, "the transport has stopped");
      } else if (key.attachment() instanceof Listener listener) {
        listener.close();
      }
    }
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
