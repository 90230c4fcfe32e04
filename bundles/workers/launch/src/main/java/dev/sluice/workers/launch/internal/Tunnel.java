package dev.sluice.workers.launch.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;

/**
 * Either end of a launch's stdin and stdout, once its worker runs. It tells when the other end has
 * gone, and carries QUIC's datagrams where no UDP gets through.
 *
 * <p>A frame is a number for the caller's socket, a length, the datagram and a newline, for
 * launchers that pass only whole lines. One of length 0 is a heartbeat.
 */
final class Tunnel implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Tunnel.class.getName());
  private static final Duration BEAT = Duration.ofSeconds(2);
  private static final int MISSED_BEATS = 15;
  private static final int MAX_DATAGRAM = 65_535;
  private static final int KERNEL_BUFFER = 8 << 20;

  /** A caller has one connection, and for a moment the one before it. */
  private static final int MAX_SOCKETS = 4;

  /** What an end does with a datagram that has come through. */
  interface Outlet {
    void send(int socket, ByteBuffer datagram) throws IOException;
  }

  private final DataInputStream in;
  private final DataOutputStream out;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final AtomicInteger silentBeats = new AtomicInteger();
  private final AtomicBoolean beating = new AtomicBoolean();
  private volatile Outlet outlet = (socket, datagram) -> {};

  Tunnel(DataInputStream in, DataOutputStream out) {
    this.in = in;
    this.out = out;
  }

  /** Makes this the caller's end, and gives the address on loopback that stands for the worker. */
  HostPort listen() throws IOException {
    DatagramChannel channel = open();
    InetAddress loopback = InetAddress.getLoopbackAddress();
    outlet = (socket, datagram) -> channel.send(datagram, new InetSocketAddress(loopback, socket));
    relay(channel, InetSocketAddress::getPort);
    return new HostPort(
        loopback.getHostAddress(), ((InetSocketAddress) channel.getLocalAddress()).getPort());
  }

  /** Makes this the worker's end. */
  void leadTo(InetSocketAddress worker) {
    var channels = new LinkedHashMap<Integer, DatagramChannel>(8, 1, true);
    outlet =
        (socket, datagram) -> {
          DatagramChannel channel = channels.get(socket);
          if (channel == null) {
            if (channels.size() == MAX_SOCKETS) {
              requireNonNull(channels.remove(channels.keySet().iterator().next())).close();
            }
            channel = open().connect(worker);
            channels.put(socket, channel);
            relay(channel, from -> socket);
          }
          channel.write(datagram);
        };
  }

  /** Completes when the other end has gone, or has been silent for half a minute. */
  CompletableFuture<Void> start() {
    Async.blocking(
            () -> {
              read(in, (socket, datagram) -> deliver(socket, datagram));
              return true;
            })
        .whenComplete((unused, failure) -> close());
    Async.repeat(() -> Async.after(BEAT).thenApply(unused -> beat()));
    return ended;
  }

  @Override
  public void close() {
    ended.complete(null);
  }

  /** Hands on each frame. It ends only by throwing. */
  static void read(DataInputStream frames, Outlet taker) throws IOException {
    var bytes = new byte[MAX_DATAGRAM];
    while (true) {
      int socket = frames.readUnsignedShort();
      int length = frames.readUnsignedShort();
      frames.readFully(bytes, 0, length);
      if (frames.readByte() != '\n') {
        throw new IOException("the launch does not pass bytes unchanged");
      }
      taker.send(socket, ByteBuffer.wrap(bytes, 0, length));
    }
  }

  private void deliver(int socket, ByteBuffer datagram) {
    silentBeats.lazySet(0);
    try {
      if (datagram.hasRemaining()) {
        outlet.send(socket, datagram);
      }
    } catch (IOException lost) {
      LOG.log(Level.DEBUG, "a datagram is lost", lost);
    }
  }

  /** It counts beats and not time, so that a process which was stopped does not blame the other. */
  private boolean beat() {
    if (silentBeats.incrementAndGet() > MISSED_BEATS) {
      close();
    } else if (!ended.isDone() && !beating.getAndSet(true)) {
      Async.blocking(() -> write(0, ByteBuffer.allocate(0))).thenRun(() -> beating.set(false));
    }
    return !ended.isDone();
  }

  private void relay(DatagramChannel channel, ToIntFunction<InetSocketAddress> socketOf) {
    Async.blocking(
            () -> {
              ByteBuffer datagram = ByteBuffer.allocate(MAX_DATAGRAM);
              while (true) {
                var from = (InetSocketAddress) channel.receive(datagram.clear());
                write(socketOf.applyAsInt(from), datagram.flip());
              }
            })
        .whenComplete((unused, failure) -> LOG.log(Level.DEBUG, "a relay has ended", failure));
  }

  private boolean write(int socket, ByteBuffer datagram) throws IOException {
    synchronized (out) {
      out.writeShort(socket);
      out.writeShort(datagram.limit());
      out.write(datagram.array(), datagram.arrayOffset(), datagram.limit());
      out.write('\n');
      out.flush();
    }
    return true;
  }

  private DatagramChannel open() throws IOException {
    DatagramChannel channel = DatagramChannel.open();
    ended.thenRun(
        () -> {
          try {
            channel.close();
          } catch (IOException e) {
            LOG.log(Level.DEBUG, "a socket did not close", e);
          }
        });
    return channel
        .setOption(StandardSocketOptions.SO_RCVBUF, KERNEL_BUFFER)
        .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  }
}
