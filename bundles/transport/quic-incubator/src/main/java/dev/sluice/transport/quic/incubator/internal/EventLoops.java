package dev.sluice.transport.quic.incubator.internal;

import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.InternetProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.incubator.codec.quic.EpollQuicUtils;
import io.netty.incubator.codec.quic.SegmentedDatagramPacketAllocator;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.lang.System.Logger.Level;
import java.net.Inet4Address;
import java.net.InetSocketAddress;

/** Epoll where it works, else NIO, in Netty 4.1's terms. */
final class EventLoops {
  /** One segmented write is still one UDP payload to the kernel, of at most 64 segments. */
  private static final int MAX_SEGMENTED_BYTES = 65_000;

  private final boolean epoll = !Boolean.getBoolean("sluice.quic.nio") && Epoll.isAvailable();
  private final EventLoopGroup group;

  EventLoops() {
    int cores = Runtime.getRuntime().availableProcessors();
    var threads = new DefaultThreadFactory("sluice-quic-incubator", true);
    group = epoll ? new EpollEventLoopGroup(cores, threads) : new NioEventLoopGroup(cores, threads);
  }

  EventLoopGroup group() {
    return group;
  }

  Channel newSocket(InetSocketAddress address) {
    var family =
        address.getAddress() instanceof Inet4Address
            ? InternetProtocolFamily.IPv4
            : InternetProtocolFamily.IPv6;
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
