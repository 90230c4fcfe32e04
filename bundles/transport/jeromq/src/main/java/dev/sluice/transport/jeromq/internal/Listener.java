package dev.sluice.transport.jeromq.internal;

import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import zmq.Msg;
import zmq.ZMQ;
import zmq.io.Metadata;

/**
 * A bound ROUTER, which can address one peer. It learns of a peer with that peer's first message,
 * and cannot stop reading from one peer alone.
 */
final class Listener {
  private static final Logger LOG = System.getLogger(Listener.class.getName());
  private static final int BACKLOG = 1024;
  private final Loop loop;
  private final SocketSettings settings;
  private final Peer.Handler handler;
  private final Socket socket;
  private final byte[] endMark = Socket.endMark();
  private final Map<ByteBuffer, Caller> callers = new HashMap<>();

  /**
   * The admitted connections, by the peer's address as JeroMQ writes it. Its I/O thread keeps this.
   */
  private final Map<String, SocketChannel> channels = new ConcurrentHashMap<>();

  Listener(Loop loop, SocketSettings settings, Peer.Handler handler) throws IOException {
    this.loop = loop;
    this.settings = settings;
    this.handler = handler;
    socket = loop.openSocket(ZMQ.ZMQ_ROUTER, this::read);
  }

  /** Returns the port. */
  int bind(InetSocketAddress local) throws IOException {
    try {
      socket.poseAs(settings, local);
      socket.set(ZMQ.ZMQ_BACKLOG, BACKLOG);
      socket.set(ZMQ.ZMQ_DISCONNECT_MSG, endMark);
      if (settings.curve().isPresent()) {
        useCurve(settings.curve().get());
      }
      socket.watch(this::hear);
      String bound = socket.bind(Socket.endpoint(local));
      return Integer.parseInt(bound.substring(bound.lastIndexOf(':') + 1));
    } catch (IOException | RuntimeException e) {
      socket.close();
      throw e;
    }
  }

  private void useCurve(SocketSettings.Curve keys) throws IOException {
    socket.set(ZMQ.ZMQ_CURVE_SERVER, true);
    socket.set(ZMQ.ZMQ_CURVE_SECRETKEY, HexFormat.of().parseHex(keys.secretKey()));
    socket.set(
        ZMQ.ZMQ_ZAP_DOMAIN,
        loop.clientKeys()
            .register(
                key -> {
                  boolean admitted = keys.peers().contains(key);
                  if (!admitted) {
                    reportRefused("the client's CURVE key is not allowed");
                  }
                  return admitted;
                }));
  }

  private void hear(ZMQ.Event event) {
    if (event.arg instanceof SocketChannel channel) {
      String address = new zmq.io.net.Address(channel.socket().getRemoteSocketAddress()).address();
      if (event.event != ZMQ.ZMQ_EVENT_ACCEPTED) {
        channels.remove(address);
      } else if (channels.size() < settings.maxPeers()) {
        channels.put(address, channel);
      } else {
        hangUp(channel);
        loop.execute(() -> reportRefused("too many connections"));
      }
    }
  }

  private void reportRefused(String reason) {
    new Caller(new byte[0], null).end(Peer.Ending.REFUSED, reason);
  }

  private void read(List<Msg> frames) {
    byte[] identity = frames.get(0).data();
    List<Msg> message = frames.subList(1, frames.size());
    if (message.size() == 1 && Arrays.equals(message.get(0).data(), endMark)) {
      Optional.ofNullable(callers.remove(ByteBuffer.wrap(identity))).ifPresent(Link::disconnected);
    } else {
      callers
          .computeIfAbsent(
              ByteBuffer.wrap(identity), unused -> admit(identity, message.get(0).getMetadata()))
          .received(message);
    }
  }

  private Caller admit(byte[] identity, @Nullable Metadata about) {
    var caller =
        new Caller(identity, about == null ? null : channels.get(about.get(Metadata.PEER_ADDRESS)));
    loop.began(caller);
    return caller;
  }

  /** JeroMQ takes the end of input for the peer's doing, and tidies up. */
  private static void hangUp(SocketChannel channel) {
    try {
      channel.shutdownOutput().shutdownInput();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "a peer has gone already", e);
    }
  }

  private final class Caller extends Link {
    private final byte[] identity;
    private final @Nullable SocketChannel channel;

    Caller(byte[] identity, @Nullable SocketChannel channel) {
      super(Listener.this.loop, Listener.this.settings, Listener.this.handler);
      this.identity = identity;
      this.channel = channel;
    }

    @Override
    void transmit(List<Msg> frames) {
      socket.send(new Msg(identity), true);
      for (int i = 0; i < frames.size(); i++) {
        socket.send(frames.get(i), i + 1 < frames.size());
      }
    }

    @Override
    void hold(boolean held) {}

    @Override
    Optional<SocketChannel> channel() {
      return Optional.ofNullable(channel);
    }

    @Override
    void release() {
      channel().ifPresent(Listener::hangUp);
    }
  }
}
