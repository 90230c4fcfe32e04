package dev.sluice.transport.zeromq.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.kit.loop.SelectorLoop;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** A turn reads once from each socket, so none can starve another. */
public final class Loop extends SelectorLoop {
  private final Queue<Connection> unflushed = new ArrayDeque<>();

  private long backlog;
  private long readAhead;

  public Loop(String name) {
    super("zeromq-" + name);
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
              if (failure == null && isOpen()) {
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

  @Override
  public long backlog() {
    return backlog;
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

  @Override
  protected boolean hasWork() {
    return !unflushed.isEmpty();
  }

  @Override
  protected void endTurn() {
    for (int i = unflushed.size(); i > 0; i--) {
      unflushed.remove().flush();
    }
  }

  @Override
  protected void ready(SelectionKey key) {
    if (key.attachment() instanceof Connection connection) {
      connection.ready(key);
    } else if (key.attachment() instanceof Listener listener) {
      listener.ready(key);
    }
  }

  @Override
  protected void closeSockets() {
    for (SelectionKey key : List.copyOf(selector.keys())) {
      if (key.attachment() instanceof Connection connection) {
        connection.end(Peer.Ending.LOST, "the transport has stopped");
      } else if (key.attachment() instanceof Listener listener) {
        listener.close();
      }
    }
  }
}
