package dev.sluice.transport.quic.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.handler.codec.quic.EpollQuicUtils;
import io.netty.handler.codec.quic.Quic;
import io.netty.handler.codec.quic.SegmentedDatagramPacketAllocator;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The UDP sockets of one transport, and the threads that serve them. */
public final class Sockets {
  private static final int KERNEL_BUFFER = 8 << 20;

  /** Room for datagrams that the kernel has joined. */
  private static final int READ_BYTES = 64 * 1024;

  /** One segmented write is still one UDP payload to the kernel, of at most 64 segments. */
  private static final int MAX_SEGMENTED_BYTES = 65_000;

  private static final int DATAGRAMS_PER_TURN = 64;
  private static final Duration SHUTDOWN = Duration.ofSeconds(2);

  private final EventLoops loops;
  private final Set<Port> ports = ConcurrentHashMap.newKeySet();

  public Sockets() throws IOException {
    if (!Quic.isAvailable()) {
      throw new IOException(
          "QUIC's native library does not load on %s %s: %s"
              .formatted(
                  System.getProperty("os.name"),
                  System.getProperty("os.arch"),
                  Quic.unavailabilityCause()),
          Quic.unavailabilityCause());
    }
    loops = new EventLoops();
  }

  static InetSocketAddress resolve(HostPort address) throws IOException {
    try {
      return address.resolve();
    } catch (UnknownHostException e) {
      throw new IOException("the host name is unknown", e);
    }
  }

  /** A socket of the address's family, still to be bound or connected. */
  Bootstrap bootstrap(InetSocketAddress address, Port port, Consumer<ChannelPipeline> handlers) {
    ChannelFactory<Channel> factory = () -> joiningDatagrams(loops.newSocket(address));
    return new Bootstrap()
        .group(loops.group())
        .channelFactory(factory)
        .option(ChannelOption.SO_RCVBUF, KERNEL_BUFFER)
        .option(ChannelOption.SO_SNDBUF, KERNEL_BUFFER)
        .option(
            ChannelOption.WRITE_BUFFER_WATER_MARK,
            new WriteBufferWaterMark(KERNEL_BUFFER / 2, KERNEL_BUFFER))
        .option(ChannelOption.ALLOCATOR, PooledByteBufAllocator.DEFAULT)
        .handler(
            new ChannelInitializer<>() {
              @Override
              protected void initChannel(Channel socket) {
                socket
                    .config()
                    .setRecvByteBufAllocator(
                        new FixedRecvByteBufAllocator(READ_BYTES)
                            .maxMessagesPerRead(DATAGRAMS_PER_TURN));
                port.attach(socket);
                ports.add(port);
                socket.closeFuture().addListener(closed -> ports.remove(port));
                socket.pipeline().addLast(new SegmentFallback());
                handlers.accept(socket.pipeline());
              }
            });
  }

  /** One read then takes all that a segmented write sent. */
  private Channel joiningDatagrams(Channel socket) {
    try {
      if (loops.isEpoll()) {
        socket.config().setOption(EpollChannelOption.UDP_GRO, true);
      }
    } catch (ChannelException oldKernel) {
      System.getLogger(Sockets.class.getName()).log(Level.DEBUG, "no UDP_GRO", oldKernel);
    }
    return socket;
  }

  /** Generic segmentation offload, if the kernel has it. */
  SegmentedDatagramPacketAllocator segments(int datagram) {
    return loops.isEpoll()
        ? EpollQuicUtils.newSegmentedAllocator(MAX_SEGMENTED_BYTES / datagram)
        : SegmentedDatagramPacketAllocator.NONE;
  }

  /** Tells the peers, then ends the threads. Waits for that unless it is called on one of them. */
  public void close() {
    var ended = new CompletableFuture<Void>();
    Async.all(ports.stream().map(Port::close).toList())
        .completeOnTimeout(null, SHUTDOWN.toMillis(), TimeUnit.MILLISECONDS)
        .thenRun(
            () ->
                loops
                    .group()
                    .shutdownGracefully(0, SHUTDOWN.toMillis(), TimeUnit.MILLISECONDS)
                    .addListener(done -> ended.complete(null)));
    for (EventExecutor loop : loops.group()) {
      if (loop.inEventLoop()) {
        return;
      }
    }
    ended.completeOnTimeout(null, 2 * SHUTDOWN.toMillis(), TimeUnit.MILLISECONDS).join();
  }
}
