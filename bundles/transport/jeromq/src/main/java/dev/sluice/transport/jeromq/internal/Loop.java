package dev.sluice.transport.jeromq.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import zmq.Ctx;
import zmq.ZMQ;

/** A JeroMQ context, and the one thread that uses its sockets. */
public final class Loop implements MessageLoop {
  private static final Logger LOG = System.getLogger(Loop.class.getName());
  private static final int MAX_SOCKETS = 65_535;
  private final Ctx context = new Ctx();
  private final Agenda agenda = new Agenda();
  private final Set<Socket> stirred = new LinkedHashSet<>();
  private final Set<Link> links = new HashSet<>();
  private final AtomicLong backlog = new AtomicLong();
  private final Selector selector;
  private final Thread thread;
  private @Nullable ClientKeys clientKeys;
  private volatile boolean open = true;
  private volatile boolean ended;

  private Loop(String name) throws IOException {
    selector = Selector.open();
    context.set(ZMQ.ZMQ_MAX_SOCKETS, MAX_SOCKETS);
    context.setThreadFactory((task, role) -> daemon(task, name + "-" + role));
    context.setNotificationExceptionHandler(
        (from, e) -> LOG.log(Level.DEBUG, "JeroMQ carries on", e));
    thread = daemon(this::run, name);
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
    try {
      InetSocketAddress local = resolve(address);
      var bound = new CompletableFuture<Integer>();
      Runnable bind =
          () -> {
            try {
              bound.complete(new Listener(this, settings, handler).bind(local));
            } catch (IOException | RuntimeException e) {
              bound.completeExceptionally(e);
            }
          };
      if (onLoop()) {
        bind.run();
      } else {
        execute(bind);
      }
      return new MessageAddress.Tcp(
          new HostPort(((MessageAddress.Tcp) address).at().host(), bound.join()));
    } catch (IOException | CompletionException e) {
      throw new IOException("cannot listen on " + address + ": " + StreamException.describe(e), e);
    }
  }

  @Override
  public void connect(MessageAddress address, SocketSettings settings, Peer.Handler handler) {
    var call = new Call(this, settings, handler);
    Async.blocking(() -> resolve(address))
        .whenCompleteAsync(
            (remote, failure) -> {
              if (failure == null) {
                call.dial(remote);
              } else {
                call.end(Peer.Ending.LOST, StreamException.describe(failure));
              }
            },
            this);
  }

  /** Once the thread has ended, the caller runs the task, so that no future is left waiting. */
  @Override
  public void execute(Runnable task) {
    add(Duration.ZERO, task);
  }

  @Override
  public void schedule(Duration delay, Runnable task) {
    if (open) {
      add(delay, task);
    }
  }

  @Override
  public long backlog() {
    return backlog.get();
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() {
    open = false;
    selector.wakeup();
    if (!onLoop()) {
      Async.blocking(
              () -> {
                thread.join();
                return thread;
              })
          .join();
    }
  }

  Socket openSocket(int type, Socket.Reader reader) throws IOException {
    if (!open) {
      throw new IOException("the transport has stopped");
    }
    return new Socket(context, type, selector, stirred::add, reader);
  }

  ClientKeys clientKeys() throws IOException {
    if (clientKeys == null) {
      clientKeys = new ClientKeys(this);
    }
    return clientKeys;
  }

  void began(Link link) {
    links.add(link);
  }

  void ended(Link link) {
    links.remove(link);
  }

  void addBacklog(long bytes) {
    backlog.addAndGet(bytes);
  }

  private void add(Duration delay, Runnable task) {
    agenda.add(delay, task);
    if (ended) {
      agenda.runAll();
    } else if (!onLoop()) {
      selector.wakeup();
    }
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
      LOG.log(Level.ERROR, "a JeroMQ loop has failed", e);
    } finally {
      context.terminate();
      ended = true;
      agenda.runAll();
    }
  }

  private void turn() throws IOException {
    long wait = stirred.isEmpty() ? agenda.untilNext() : 0;
    if (wait > 0) {
      selector.select(this::stir, TimeUnit.NANOSECONDS.toMillis(wait) + 1);
    } else {
      selector.selectNow(this::stir);
    }
    agenda.runDue();
    List<Socket> due = List.copyOf(stirred);
    stirred.clear();
    due.forEach(Socket::read);
  }

  private void stir(SelectionKey key) {
    stirred.add((Socket) key.attachment());
  }

  private void closeSockets() {
    List.copyOf(links).forEach(link -> link.end(Peer.Ending.LOST, "the transport has stopped"));
    List.copyOf(selector.keys()).forEach(key -> ((Socket) key.attachment()).close());
  }

  private static InetSocketAddress resolve(MessageAddress address) throws IOException {
    if (address instanceof MessageAddress.Tcp tcp) {
      return tcp.at().resolve();
    }
    throw new IOException("JeroMQ cannot open a Unix socket");
  }

  private static Thread daemon(Runnable task, String name) {
    var thread = new Thread(task, "sluice-jeromq-" + name);
    thread.setDaemon(true);
    return thread;
  }
}
