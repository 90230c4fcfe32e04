package dev.sluice.transport.zeromq.internal;

import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;

/** A bound socket, which accepts up to its limit of peers. */
final class Listener {
  private static final Logger LOG = System.getLogger(Listener.class.getName());
  private static final Duration RESPITE = Duration.ofSeconds(1);

  private final Loop loop;
  private final ServerSocketChannel server;
  private final MessageAddress address;
  private final SocketSettings settings;
  private final Peer.Handler handler;
  private int peers;

  Listener(Loop loop, MessageAddress wanted, SocketSettings settings, Peer.Handler handler)
      throws IOException {
    this.loop = loop;
    this.settings = settings;
    this.handler = handler;
    server = Sockets.bind(wanted);
    address =
        wanted instanceof MessageAddress.Tcp tcp
            ? new MessageAddress.Tcp(new HostPort(tcp.at().host(), server.socket().getLocalPort()))
            : wanted;
  }

  MessageAddress address() {
    return address;
  }

  void start() throws IOException {
    loop.register(server, SelectionKey.OP_ACCEPT, this);
  }

  void ready(SelectionKey key) {
    try {
      for (SocketChannel socket = server.accept(); socket != null; socket = server.accept()) {
        var connection = new Connection(loop, settings, handler, true, () -> peers--);
        peers++;
        connection.accept(socket);
        if (peers > settings.maxPeers()) {
          connection.end(Peer.Ending.REFUSED, "too many connections");
        }
      }
    } catch (IOException e) {
      // Out of descriptors, most likely. Trying again at once would spin.
      LOG.log(Level.WARNING, "cannot accept on {0}: {1}", address, e.getMessage());
      key.interestOps(0);
      loop.schedule(
          RESPITE,
          () -> {
            if (key.isValid()) {
              key.interestOps(SelectionKey.OP_ACCEPT);
            }
          });
    }
  }

  void close() {
    Sockets.close(server);
    if (address instanceof MessageAddress.Ipc ipc && !ipc.path().toFile().delete()) {
      LOG.log(Level.DEBUG, "{0} was gone already", address);
    }
  }
}
