package dev.sluice.transport.jeromq.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.kit.loop.SelectorLoop;
import dev.sluice.kit.thread.Daemons;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import zmq.Ctx;
import zmq.ZMQ;

/** A JeroMQ context, and the one thread that uses its sockets. */
public final class Loop extends SelectorLoop {
  private static final Logger LOG = System.getLogger(Loop.class.getName());
  private static final int MAX_SOCKETS = 65_535;
  private final Ctx context = new Ctx();

  private final Set<Socket> stirred = new LinkedHashSet<>();
  private final Set<Link> links = new HashSet<>();
  private final AtomicLong backlog = new AtomicLong();

  private @Nullable ClientKeys clientKeys;

  public Loop(String name) {
    super("jeromq-" + name);
    context.set(ZMQ.ZMQ_MAX_SOCKETS, MAX_SOCKETS);
    context.setThreadFactory((task, role) -> Daemons.of("jeromq-" + name + "-" + role, task));
    context.setNotificationExceptionHandler(
        (from, e) -> LOG.log(Level.DEBUG, "JeroMQ carries on", e));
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

  @Override
  public long backlog() {
    return backlog.get();
  }

  Socket openSocket(int type, Socket.Reader reader) throws IOException {
    if (!isOpen()) {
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

  @Override
  protected boolean hasWork() {
    return !stirred.isEmpty();
  }

  @Override
  protected void endTurn() {
    List<Socket> due = List.copyOf(stirred);
    stirred.clear();
    due.forEach(Socket::read);
  }

  @Override
  protected void ready(SelectionKey key) {
    stirred.add((Socket) key.attachment());
  }

  @Override
  protected void closeSockets() {
    try {
      List.copyOf(links).forEach(link -> link.end(Peer.Ending.LOST, "the transport has stopped"));
      List.copyOf(selector.keys()).forEach(key -> ((Socket) key.attachment()).close());
    } finally {
      context.terminate();
    }
  }

  private static InetSocketAddress resolve(MessageAddress address) throws IOException {
    if (address instanceof MessageAddress.Tcp tcp) {
      return tcp.at().resolve();
    }
    throw new IOException("JeroMQ cannot open a Unix socket");
  }
}
