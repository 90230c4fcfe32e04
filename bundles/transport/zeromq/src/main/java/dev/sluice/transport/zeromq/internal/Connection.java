package dev.sluice.transport.zeromq.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.BufferUnderflowException;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One ZMTP connection, from its greeting to its end. Its loop's thread owns it. */
final class Connection implements Peer {
  private static final Logger LOG = System.getLogger(Connection.class.getName());
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int MAX_FRAMES = 1024;
  private static final int MAX_HANDSHAKE = 4096;
  private static final int CURVE_OVERHEAD = 33;
  private static final int PING_HEADER = 7;

  private enum State {
    GREETING,
    HANDSHAKE,
    OPEN,
    REFUSING,
    CLOSED
  }

  private interface Work {
    void run() throws IOException;
  }

  private final Loop loop;
  private final SocketSettings settings;
  private final Handler handler;
  private final Mechanism mechanism;
  private final Inbox inbox = new Inbox();
  private final Outbox outbox = new Outbox();
  private final KeepAlive keepAlive;
  private final Runnable onClose;
  private @Nullable SocketChannel channel;
  private @Nullable SelectionKey key;
  private State state = State.GREETING;
  private List<byte[]> message = new ArrayList<>(3);
  private int messageBytes;
  private long reported;
  private boolean paused;
  private boolean finishing;
  private boolean flushDue;
  private boolean keepAliveDue;

  Connection(
      Loop loop, SocketSettings settings, Handler handler, boolean server, Runnable onClose) {
    this.loop = loop;
    this.settings = settings;
    this.handler = handler;
    this.onClose = onClose;
    keepAlive = new KeepAlive(loop, inbox);
    mechanism =
        settings
            .curve()
            .<Mechanism>map(keys -> new CurveMechanism(settings.role(), keys, server))
            .orElseGet(() -> new Mechanism.Plain(settings.role()));
    outbox.add(Commands.greeting(mechanism.name(), server && settings.curve().isPresent()));
  }

  void accept(SocketChannel accepted) {
    guarded(() -> attach(accepted));
    flushSoon();
  }

  void dial(SocketAddress address) {
    guarded(
        () -> {
          SocketChannel socket = Sockets.open(address);
          attach(socket);
          if (socket.connect(address)) {
            flushSoon();
          } else {
            requireNonNull(key).interestOps(SelectionKey.OP_CONNECT);
          }
        });
  }

  private void attach(SocketChannel socket) throws IOException {
    channel = socket;
    socket.configureBlocking(false);
    if (socket.supportedOptions().contains(StandardSocketOptions.TCP_NODELAY)) {
      socket.setOption(StandardSocketOptions.TCP_NODELAY, true);
      socket.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
    }
    key = loop.register(socket, 0, this);
    loop.schedule(
        PATIENCE,
        () -> {
          if (state == State.GREETING || state == State.HANDSHAKE) {
            end(Ending.LOST, "no ZeroMQ handshake in " + PATIENCE.toSeconds() + " s");
          }
        });
  }

  @Override
  public void send(List<byte[]> frames) {
    if (state == State.OPEN && !finishing) {
      for (int i = 0; i < frames.size(); i++) {
        outbox.add(
            mechanism.seal(new Frame(i + 1 < frames.size() ? Frame.MORE : 0, frames.get(i))));
      }
      flushSoon();
    }
  }

  @Override
  public long backlog() {
    return outbox.size();
  }

  @Override
  public void pause(boolean pause) {
    if (paused != pause) {
      paused = pause;
      loop.execute(() -> guarded(this::deliver));
      flushSoon();
      keepAliveSoon();
    }
  }

  @Override
  public void finish() {
    finishing = true;
    flushSoon();
  }

  /** Closing at once, with input unread, would reset the connection and lose the reason. */
  @Override
  public void refuse(String reason) {
    if (state == State.OPEN) {
      outbox.add(mechanism.seal(new Frame(Frame.COMMAND, Commands.error(reason))));
      state = State.REFUSING;
      paused = false;
      finish();
      loop.schedule(PATIENCE, this::close);
    }
  }

  @Override
  public void close() {
    end(Ending.LOST, "the connection was closed");
  }

  /** Does what the selector found possible. */
  void ready(SelectionKey selected) {
    guarded(
        () -> {
          SocketChannel socket = requireNonNull(channel);
          if (selected.isConnectable() ? socket.finishConnect() : selected.isWritable()) {
            flushSoon();
          }
          if (selected.isReadable() && !paused) {
            deliver();
            if (paused || state == State.CLOSED) {
              return;
            }
            if (inbox.readFrom(socket)) {
              deliver();
            } else if (state == State.OPEN) {
              end(Ending.FINISHED, "the peer closed the connection");
            } else {
              end(
                  Ending.LOST,
                  "the peer hung up in the handshake; are the port and the CURVE keys right?");
            }
          }
        });
  }

  void flush() {
    flushDue = false;
    guarded(
        () -> {
          boolean waiting = outbox.size() > 0;
          outbox.writeTo(requireNonNull(channel));
          account();
          boolean empty = outbox.size() == 0;
          requireNonNull(key)
              .interestOps(
                  (paused ? 0 : SelectionKey.OP_READ) | (empty ? 0 : SelectionKey.OP_WRITE));
          if (empty && finishing) {
            requireNonNull(channel).shutdownOutput();
          } else if (empty && waiting && state == State.OPEN) {
            handler.drained(this);
          }
        });
  }

  void end(Ending ending, String reason) {
    if (state != State.CLOSED) {
      state = State.CLOSED;
      // Timers and handlers may hold on to a closed connection for long, so it keeps no bytes.
      inbox.close();
      keepAlive.settle();
      message.clear();
      outbox.clear();
      account();
      if (channel != null) {
        Sockets.close(channel);
      }
      onClose.run();
      loop.execute(() -> handler.closed(this, ending, reason));
    }
  }

  private void deliver() throws IOException {
    if (state == State.REFUSING) {
      inbox.discard();
    } else if (state == State.GREETING) {
      byte[] greeting = inbox.greeting();
      if (greeting != null) {
        Commands.checkGreeting(greeting, mechanism.name());
        keepAlive.greeted(greeting);
        state = State.HANDSHAKE;
        mechanism.start(this::command);
      }
    }
    while (!paused && (state == State.OPEN || state == State.HANDSHAKE)) {
      boolean open = state == State.OPEN;
      Frame frame =
          inbox.frame(
              open ? (long) settings.maxMessage() - messageBytes + CURVE_OVERHEAD : MAX_HANDSHAKE);
      keepAlive.settle();
      if (frame == null) {
        return;
      }
      if (open) {
        take(mechanism.open(frame));
      } else if (mechanism.handshake(frame.body(), this::command)) {
        state = State.OPEN;
        handler.connected(this);
      }
    }
  }

  private void take(Frame frame) throws ProtocolException {
    byte[] body = frame.body();
    if (frame.has(Frame.COMMAND)) {
      Commands.throwIfError(body);
      if (Commands.is("PING", body)) {
        keepAlive.pinged();
        pong(Arrays.copyOfRange(body, Math.min(PING_HEADER, body.length), body.length));
      }
      return;
    }
    message.add(body);
    messageBytes += body.length;
    if (messageBytes > settings.maxMessage() || message.size() > MAX_FRAMES) {
      throw new ProtocolException("a message is too long");
    }
    if (!frame.has(Frame.MORE)) {
      List<byte[]> whole = message;
      message = new ArrayList<>(3);
      messageBytes = 0;
      handler.received(this, whole);
    }
  }

  /** A peer with a backlog is about to hear from us anyway. */
  private void pong(byte[] context) {
    if (outbox.size() == 0 && !finishing) {
      outbox.add(mechanism.seal(new Frame(Frame.COMMAND, Commands.command("PONG", context))));
      flushSoon();
    }
  }

  private void keepAliveSoon() {
    if (paused && state == State.OPEN && keepAlive.isNeeded() && !keepAliveDue) {
      keepAliveDue = true;
      loop.schedule(KeepAlive.INTERVAL, () -> guarded(this::keepAlive));
    }
  }

  private void keepAlive() throws IOException {
    keepAliveDue = false;
    if (paused && keepAlive.isDue(requireNonNull(channel))) {
      pong(new byte[0]);
    }
    keepAliveSoon();
  }

  private void command(byte[] command) {
    outbox.add(new Frame(Frame.COMMAND, command));
    flushSoon();
  }

  private void flushSoon() {
    account();
    if (!flushDue) {
      flushDue = true;
      loop.flushSoon(this);
    }
  }

  private void account() {
    loop.addBacklog(outbox.size() - reported);
    reported = outbox.size();
  }

  /** Whatever goes wrong ends this connection, and no other. */
  private void guarded(Work work) {
    try {
      if (state != State.CLOSED) {
        work.run();
      }
    } catch (ProtocolException | BufferUnderflowException e) {
      lastWords();
      end(Ending.REFUSED, Objects.toString(e.getMessage(), "a command is cut short"));
    } catch (IOException e) {
      end(Ending.LOST, StreamException.describe(e));
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "dropped a ZeroMQ connection", e);
      end(Ending.REFUSED, StreamException.describe(e));
    }
  }

  /** Our half of a failed handshake lets the peer see what is wrong. */
  private void lastWords() {
    try {
      outbox.writeTo(requireNonNull(channel));
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "a refused peer has gone already", e);
    }
  }
}
