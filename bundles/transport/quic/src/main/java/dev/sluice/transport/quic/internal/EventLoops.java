package dev.sluice.transport.quic.internal;

import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.handler.codec.quic.EpollQuicUtils;
import io.netty.handler.codec.quic.SegmentedDatagramPacketAllocator;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.lang.System.Logger.Level;
import java.net.Inet4Address;
import java.net.InetSocketAddress;

/** Epoll where it works, else NIO. The incubator provider has its own form of this class. */
final class EventLoops {
  /** One segmented write is still one UDP payload to the kernel, of at most 64 segments. */
  private static final int MAX_SEGMENTED_BYTES = 65_000;

  private final boolean epoll = !Boolean.getBoolean("sluice.quic.nio") && Epoll.isAvailable();
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          Runtime.getRuntime().availableProcessors(),
          new DefaultThreadFactory("sluice-quic", true),
          epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());

  EventLoopGroup group() {
    return group;
  }

  Channel newSocket(InetSocketAddress address) {
    var family =
        address.getAddress() instanceof Inet4Address
            ? SocketProtocolFamily.INET
            : SocketProtocolFamily.INET6;
    if (!epoll) {
      return new NioDatagramChannel(family);
    }
    var socket = new EpollDatagramChannel(family);
    try {
      // One read then takes all that a segmented write sent.
      socket.config().setUdpGro(true);
    } catch (ChannelException oldKernel) {
      System.getLogger(EventLoops.class.getName()).log(Level.DEBUG, "no UDP_GRO", oldKernel);
    }
    return socket;
  }

  /** Generic segmentation offload, if the kernel has it. */
  SegmentedDatagramPacketAllocator segments(int datagram) {
    return epoll
        ? EpollQuicUtils.newSegmentedAllocator(MAX_SEGMENTED_BYTES / datagram)
        : SegmentedDatagramPacketAllocator.NONE;
  }
}
