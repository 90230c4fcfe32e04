package dev.sluice.transport.jeromq.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.api.transport.message.SocketSettings.Role;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import zmq.Ctx;
import zmq.Msg;
import zmq.SocketBase;
import zmq.ZError;
import zmq.ZMQ;

/** One JeroMQ socket, which never blocks. Its loop's thread owns it. */
final class Socket {
  private static final int MESSAGES_A_TURN = 256;

  /** JeroMQ bounds what it reads ahead in messages, not in bytes. */
  private static final int READ_AHEAD = 128;

  private static final int CURVE_OVERHEAD = 33;
  private static final int MAX_HANDSHAKE = 512;

  /** Takes whole messages. */
  interface Reader {
    void read(List<Msg> frames);
  }

  private final Ctx context;
  private final SocketBase socket;
  private final SelectionKey key;
  private final Consumer<Socket> stir;
  private final Reader reader;
  private boolean held;

  /**
   * Opens a socket.
   *
   * @param stir asks for a call of {@link #read}; any use of a socket may swallow its wake-up
   *     signal
   */
  Socket(Ctx context, int type, Selector selector, Consumer<Socket> stir, Reader reader)
      throws IOException {
    this.context = context;
    this.stir = stir;
    this.reader = reader;
    try {
      socket = context.createSocket(type);
    } catch (ZError.IOException e) {
      throw new IOException(StreamException.describe(e), e);
    }
    if (socket == null) {
      throw new IOException("JeroMQ has too many sockets");
    }
    set(ZMQ.ZMQ_LINGER, 0);
    key = socket.getFD().register(selector, SelectionKey.OP_READ, this);
    stir.accept(this);
  }

  /** Takes on a role and its limits. Sends are not limited, since each link counts its own. */
  void poseAs(SocketSettings settings, InetSocketAddress address) {
    set(ZMQ.ZMQ_AS_TYPE, type(settings.role()));
    set(ZMQ.ZMQ_SNDHWM, 0);
    set(ZMQ.ZMQ_RCVHWM, canHold(settings) ? READ_AHEAD : 0);
    set(ZMQ.ZMQ_MAXMSGSIZE, (long) Math.max(MAX_HANDSHAKE, settings.maxMessage()) + CURVE_OVERHEAD);
    set(ZMQ.ZMQ_MSG_ALLOCATION_HEAP_THRESHOLD, 0);
    set(ZMQ.ZMQ_TCP_KEEPALIVE, 1);
    set(ZMQ.ZMQ_IPV6, address.getAddress() instanceof Inet6Address);
  }

  void set(int option, Object value) {
    if (!socket.setSocketOpt(option, value)) {
      throw new IllegalArgumentException("JeroMQ refuses option " + option);
    }
  }

  /** The listener is called on JeroMQ's I/O thread. */
  void watch(ZMQ.EventConsummer listener) {
    socket.setEventHook(
        event -> {
          if (event.event == ZMQ.ZMQ_EVENT_CONNECTED) {
            PollerReview.after(context, (SelectableChannel) event.arg);
          }
          listener.consume(event);
        },
        ZMQ.ZMQ_EVENT_ALL);
  }

  /** Returns the endpoint that was really bound. */
  String bind(String endpoint) throws IOException {
    check(socket.bind(endpoint));
    return (String) socket.getSocketOptx(ZMQ.ZMQ_LAST_ENDPOINT);
  }

  void connect(String endpoint) throws IOException {
    check(socket.connect(endpoint));
  }

  void send(Msg frame, boolean more) {
    socket.send(frame, ZMQ.ZMQ_DONTWAIT | (more ? ZMQ.ZMQ_SNDMORE : 0));
    stir.accept(this);
  }

  /**
   * Once its queue has filled under CURVE, JeroMQ 0.6.0 delivers a message without decrypting it.
   */
  static boolean canHold(SocketSettings settings) {
    return settings.curve().isEmpty();
  }

  /** Stops or resumes reading. */
  void hold(boolean hold) {
    held = hold;
    stir.accept(this);
  }

  void read() {
    if (key.isValid()) {
      // Asking takes in JeroMQ's signals, which would otherwise wake the loop for ever.
      socket.getSocketOpt(ZMQ.ZMQ_EVENTS);
    }
    for (int left = MESSAGES_A_TURN; key.isValid() && !held; left--) {
      if (left == 0) {
        stir.accept(this);
        return;
      }
      List<Msg> frames = receive();
      if (frames.isEmpty()) {
        return;
      }
      reader.read(frames);
    }
  }

  void close() {
    if (key.isValid()) {
      key.cancel();
      socket.close();
    }
  }

  static String endpoint(InetSocketAddress address) {
    return "tcp://" + new HostPort(address.getAddress().getHostAddress(), address.getPort());
  }

  /** A frame that no peer can guess, for JeroMQ to put behind the last message of a connection. */
  static byte[] endMark() {
    return UUID.randomUUID().toString().getBytes(UTF_8);
  }

  private List<Msg> receive() {
    var frames = new ArrayList<Msg>(4);
    Msg frame = socket.recv(ZMQ.ZMQ_DONTWAIT);
    while (frame != null) {
      frames.add(frame);
      frame = frame.hasMore() ? socket.recv(ZMQ.ZMQ_DONTWAIT) : null;
    }
    return frames;
  }

  private void check(boolean succeeded) throws IOException {
    stir.accept(this);
    if (!succeeded) {
      throw new IOException(ZError.toString(socket.errno()));
    }
  }

  private static int type(Role role) {
    return switch (role) {
      case PUSH -> ZMQ.ZMQ_PUSH;
      case PULL -> ZMQ.ZMQ_PULL;
      case XPUB -> ZMQ.ZMQ_XPUB;
      case SUB -> ZMQ.ZMQ_SUB;
    };
  }
}
