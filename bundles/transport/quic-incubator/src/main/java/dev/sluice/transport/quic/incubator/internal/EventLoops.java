package dev.sluice.transport.quic.incubator.internal;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.InternetProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.Inet4Address;
import java.net.InetSocketAddress;

/** Epoll where it works, else NIO, in Netty 4.1's terms. */
final class EventLoops {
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
    return epoll ? new EpollDatagramChannel(family) : new NioDatagramChannel(family);
  }

  boolean isEpoll() {
    return epoll;
  }
}
