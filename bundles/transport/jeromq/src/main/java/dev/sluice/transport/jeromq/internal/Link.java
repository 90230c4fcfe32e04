package dev.sluice.transport.jeromq.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import zmq.Msg;

/** One connection, whichever end made it. Its loop's thread owns all but the backlog. */
abstract class Link implements Peer {
  static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Logger LOG = System.getLogger(Link.class.getName());

  /** Long enough for JeroMQ to have closed the batch that it was filling. */
  private static final Duration NEXT_BATCH = Duration.ofMillis(20);

  private static final int MAX_REASON = 0xFF;
  private static final int FRAME_HEADER = 2;
  private static final int MAX_UNREAD = 32 << 20;

  private enum State {
    CONNECTING,
    OPEN,
    FINISHING,
    REFUSING,
    CLOSED
  }

  final Loop loop;
  final SocketSettings settings;
  private final Handler handler;
  private final Queue<List<byte[]>> unread = new ArrayDeque<>();
  private long unreadBytes;
  private boolean hungUp;
  private State state = State.CONNECTING;
  private boolean paused;

  /** Guarded by this, since JeroMQ's I/O thread lowers it. */
  private long backlog;

  Link(Loop loop, SocketSettings settings, Handler handler) {
    this.loop = loop;
    this.settings = settings;
    this.handler = handler;
  }

  /** Hands one message to JeroMQ. */
  abstract void transmit(List<Msg> frames);

  /** Stops or resumes reading, if JeroMQ can. Otherwise what comes in a pause is kept here. */
  abstract void hold(boolean held);

  /** The connection's socket, if JeroMQ still has it. */
  abstract Optional<SocketChannel> channel();

  /** Lets go of the connection. */
  abstract void release();

  @Override
  public void send(List<byte[]> frames) {
    if (state != State.OPEN) {
      return;
    }
    var message = new ArrayList<Msg>(frames.size());
    for (byte[] frame : frames) {
      int size = FRAME_HEADER + frame.length;
      queued(size);
      message.add(new CountedFrame(frame, () -> taken(size)));
    }
    transmit(message);
  }

  @Override
  public synchronized long backlog() {
    return backlog;
  }

  @Override
  public void pause(boolean pause) {
    if (paused != pause && state != State.CLOSED) {
      paused = pause;
      hold(pause);
      loop.execute(this::deliver);
    }
  }

  /**
   * JeroMQ writes a batch whole before it takes more, so a frame in a later batch shows that all
   * has left.
   */
  @Override
  public void finish() {
    if (state == State.OPEN) {
      state = State.FINISHING;
      probe(() -> loop.schedule(NEXT_BATCH, () -> probe(this::shutDownOutput)));
    }
  }

  @Override
  public void refuse(String reason) {
    if (state == State.OPEN) {
      byte[] text = reason.getBytes(UTF_8);
      int length = Math.min(text.length, MAX_REASON);
      command(
          new Msg(
              ByteBuffer.allocate(7 + length)
                  .put("\5ERROR".getBytes(UTF_8))
                  .put((byte) length)
                  .put(text, 0, length)
                  .array()));
      pause(false);
      finish();
      state = State.REFUSING;
      loop.schedule(PATIENCE, this::close);
    }
  }

  @Override
  public void close() {
    end(Ending.LOST, "the connection was closed");
  }

  final boolean isConnecting() {
    return state == State.CONNECTING;
  }

  /**
   * Sends a command that every peer ignores, and runs a task on the loop once JeroMQ has taken it.
   */
  final void probe(Runnable taken) {
    command(new CountedFrame("\4PONG".getBytes(UTF_8), () -> loop.execute(taken)));
  }

  final void connected() {
    if (state == State.CONNECTING) {
      state = State.OPEN;
      tell(() -> handler.connected(this));
    }
  }

  final void received(List<Msg> message) {
    connected();
    List<byte[]> frames = message.stream().map(Msg::data).toList();
    long size = size(frames);
    if (size > settings.maxMessage()) {
      end(Ending.REFUSED, "a message is too long");
    } else if (unreadBytes > MAX_UNREAD) {
      end(Ending.REFUSED, "the reader is too far behind, and JeroMQ cannot hold this peer back");
    } else if (state != State.CLOSED) {
      unread.add(frames);
      unreadBytes += size;
      deliver();
    }
  }

  final void disconnected() {
    hungUp = true;
    deliver();
  }

  final void end(Ending ending, String reason) {
    if (state != State.CLOSED) {
      state = State.CLOSED;
      unread.clear();
      synchronized (this) {
        queued(-backlog);
      }
      release();
      loop.ended(this);
      loop.execute(() -> handler.closed(this, ending, reason));
    }
  }

  /**
   * JeroMQ does not say how a connection ended, so only an end that we asked for counts as orderly.
   */
  private void deliver() {
    while (!paused && !unread.isEmpty()) {
      List<byte[]> frames = unread.remove();
      unreadBytes -= size(frames);
      if (state != State.REFUSING) {
        tell(() -> handler.received(this, frames));
      }
    }
    if (hungUp && unread.isEmpty()) {
      end(
          state == State.FINISHING && backlog() == 0 ? Ending.FINISHED : Ending.LOST,
          "the peer closed the connection");
    }
  }

  private static long size(List<byte[]> frames) {
    long size = 0;
    for (byte[] frame : frames) {
      size += frame.length;
    }
    return size;
  }

  private void command(Msg command) {
    if (state != State.CLOSED) {
      command.setFlags(Msg.COMMAND);
      transmit(List.of(command));
    }
  }

  private synchronized void queued(long bytes) {
    backlog += bytes;
    loop.addBacklog(bytes);
  }

  private synchronized void taken(int bytes) {
    if (backlog > 0) {
      queued(-bytes);
      if (backlog == 0) {
        loop.execute(this::drained);
      }
    }
  }

  private void drained() {
    if (state == State.OPEN && backlog() == 0) {
      tell(() -> handler.drained(this));
    }
  }

  private void shutDownOutput() {
    try {
      Optional<SocketChannel> channel = channel();
      if (channel.isPresent()) {
        channel.get().shutdownOutput();
      }
    } catch (IOException e) {
      end(Ending.LOST, StreamException.describe(e));
    }
  }

  /** Whatever goes wrong in a handler ends this connection, and no other. */
  private void tell(Runnable news) {
    try {
      news.run();
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "dropped a JeroMQ connection", e);
      end(Ending.REFUSED, StreamException.describe(e));
    }
  }
}
