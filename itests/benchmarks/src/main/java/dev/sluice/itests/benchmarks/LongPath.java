package dev.sluice.itests.benchmarks;

import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * A UDP relay for one caller: 25 ms and 100 Mbit/s each way, with a queue of 100 ms, random loss,
 * and Ethernet's limit on a datagram.
 */
final class LongPath implements AutoCloseable {
  private static final long DELAY_NANOS = 25_000_000;
  private static final long QUEUE_NANOS = 100_000_000;
  private static final long NANOS_PER_BYTE = 80;
  private static final int ETHERNET = 1472;

  private final DatagramSocket front = socket();
  private final DatagramSocket back = socket();
  private final ScheduledExecutorService wire = Executors.newSingleThreadScheduledExecutor();
  private final double loss;
  private volatile SocketAddress caller;

  LongPath(InetSocketAddress target, double loss) throws IOException {
    this.loss = loss;
    this.caller = target;
    Async.blocking(() -> carry(front, back, () -> target));
    Async.blocking(() -> carry(back, front, () -> caller));
  }

  int port() {
    return front.getLocalPort();
  }

  @Override
  public void close() {
    front.close();
    back.close();
    wire.shutdownNow();
  }

  /** Ends by the failure that closing causes. */
  private boolean carry(DatagramSocket from, DatagramSocket to, Supplier<SocketAddress> recipient)
      throws IOException {
    var random = new SplittableRandom(from == front ? 1 : 2);
    var packet = new DatagramPacket(new byte[1 << 16], 1 << 16);
    for (long busyUntil = System.nanoTime(); !from.isClosed(); ) {
      from.receive(packet);
      if (from == front) {
        caller = packet.getSocketAddress();
      }
      long now = System.nanoTime();
      if (packet.getLength() <= ETHERNET
          && random.nextDouble() >= loss
          && busyUntil - now < QUEUE_NANOS) {
        busyUntil = Math.max(busyUntil, now) + packet.getLength() * NANOS_PER_BYTE;
        var copy =
            new DatagramPacket(
                Arrays.copyOf(packet.getData(), packet.getLength()),
                packet.getLength(),
                recipient.get());
        wire.schedule(
            () -> {
              to.send(copy);
              return copy;
            },
            busyUntil - now + DELAY_NANOS,
            TimeUnit.NANOSECONDS);
      }
    }
    return true;
  }

  private static DatagramSocket socket() throws IOException {
    var socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    socket.setReceiveBufferSize(8 << 20);
    return socket;
  }
}
