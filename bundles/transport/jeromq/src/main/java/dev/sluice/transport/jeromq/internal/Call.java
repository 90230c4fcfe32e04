package dev.sluice.transport.jeromq.internal;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import zmq.Msg;
import zmq.ZMQ;

/** A connection that we make, on a DEALER of its own. It is never made again once it has ended. */
final class Call extends Link {
  /**
   * After a broken connection JeroMQ plans a retry at once, and after a peer that it refused it
   * plans none.
   */
  private static final Duration RETRY_NOTICE = Duration.ofSeconds(1);

  private static final int NEVER_MS = (int) Duration.ofDays(1).toMillis();

  private final byte[] endMark = Socket.endMark();
  private @Nullable Socket socket;
  private @Nullable SocketChannel channel;
  private boolean answered;

  Call(Loop loop, SocketSettings settings, Handler handler) {
    super(loop, settings, handler);
  }

  void dial(InetSocketAddress remote) {
    loop.began(this);
    try {
      Socket dealer = loop.openSocket(ZMQ.ZMQ_DEALER, this::read);
      socket = dealer;
      dealer.poseAs(settings, remote);
      dealer.set(ZMQ.ZMQ_RECONNECT_IVL, NEVER_MS);
      dealer.set(ZMQ.ZMQ_HICCUP_MSG, endMark);
      settings.curve().ifPresent(keys -> useCurve(dealer, keys));
      dealer.watch(event -> loop.execute(() -> hear(event)));
      dealer.connect(Socket.endpoint(remote));
      probe(this::connected);
    } catch (IOException e) {
      end(Ending.LOST, StreamException.describe(e));
    }
    loop.schedule(
        PATIENCE, () -> fail(Ending.LOST, "no ZeroMQ handshake in " + PATIENCE.toSeconds() + " s"));
  }

  @Override
  void transmit(List<Msg> frames) {
    for (int i = 0; socket != null && i < frames.size(); i++) {
      socket.send(frames.get(i), i + 1 < frames.size());
    }
  }

  @Override
  void hold(boolean held) {
    if (socket != null && Socket.canHold(settings)) {
      socket.hold(held);
    }
  }

  @Override
  Optional<SocketChannel> channel() {
    return Optional.ofNullable(channel);
  }

  @Override
  void release() {
    if (socket != null) {
      socket.close();
    }
    socket = null;
  }

  private void hear(ZMQ.Event event) {
    switch (event.event) {
      case ZMQ.ZMQ_EVENT_CONNECTED -> channel = (SocketChannel) event.arg;
      case ZMQ.ZMQ_EVENT_HANDSHAKE_PROTOCOL -> answered = true;
      case ZMQ.ZMQ_EVENT_HANDSHAKE_FAILED_AUTH ->
          fail(Ending.REFUSED, "this CURVE key is not allowed");
      case ZMQ.ZMQ_EVENT_DISCONNECTED -> {
        answered = true;
        loop.schedule(
            RETRY_NOTICE,
            () ->
                fail(
                    Ending.REFUSED,
                    "the peer is the wrong kind of socket, or one end uses CURVE and the other does not; is the port right?"));
      }
      case ZMQ.ZMQ_EVENT_CONNECT_RETRIED ->
          fail(
              Ending.LOST,
              answered
                  ? "the peer hung up in the handshake; are the port and the CURVE keys right?"
                  : "Connection refused, or no route to the host");
      default -> {}
    }
  }

  /** Once the handshake is done, the end comes as a mark behind the last message. */
  private void fail(Ending ending, String reason) {
    if (isConnecting()) {
      end(ending, reason);
    }
  }

  private void read(List<Msg> frames) {
    if (frames.size() > 1 || !Arrays.equals(frames.get(0).data(), endMark)) {
      received(frames);
    } else if (!isConnecting()) {
      disconnected();
    }
  }

  private static void useCurve(Socket dealer, SocketSettings.Curve keys) {
    byte[] secret = HexFormat.of().parseHex(keys.secretKey());
    dealer.set(ZMQ.ZMQ_CURVE_SERVERKEY, HexFormat.of().parseHex(keys.peers().iterator().next()));
    dealer.set(ZMQ.ZMQ_CURVE_PUBLICKEY, ClientKeys.publicKey(secret));
    dealer.set(ZMQ.ZMQ_CURVE_SECRETKEY, secret);
  }
}
