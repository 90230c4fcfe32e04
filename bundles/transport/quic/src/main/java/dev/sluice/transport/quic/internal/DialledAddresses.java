package dev.sluice.transport.quic.internal;

import dev.sluice.api.stream.Async;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.socket.DatagramPacket;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Has a listener on 0.0.0.0 answer from the address that was dialled. The kernel would pick one by
 * its routes, and the caller would drop that answer. Netty cannot name a datagram's source, so each
 * dialled address gets a socket of its own on the same port, which the kernel prefers from then on.
 */
final class DialledAddresses extends ChannelInboundHandlerAdapter {
  /** Further addresses are served by the first socket. */
  private static final int MAX_ADDRESSES = 64;

  private final BiFunction<InetSocketAddress, Port, Bootstrap> bootstrap;
  private final Map<InetSocketAddress, ChannelFuture> sockets = new HashMap<>();
  private final List<Port> ports = new ArrayList<>();
  private int binding;
  private boolean closed;

  DialledAddresses(BiFunction<InetSocketAddress, Port, Bootstrap> bootstrap) {
    this.bootstrap = bootstrap;
  }

  /** Only epoll tells which address was dialled, and only for IPv4. */
  void watch(ChannelPipeline pipeline, InetSocketAddress local) {
    if (local.getAddress().isAnyLocalAddress()
        && local.getAddress() instanceof Inet4Address
        && pipeline.channel().config().setOption(EpollChannelOption.IP_RECVORIGDSTADDR, true)) {
      pipeline.addLast(this);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object packet) {
    ChannelFuture socket = socketFor(((DatagramPacket) packet).recipient(), context.channel());
    if (socket == null) {
      context.fireChannelRead(packet);
      return;
    }
    socket.addListener(
        bound -> {
          if (bound.isSuccess()) {
            socket.channel().pipeline().fireChannelRead(packet).fireChannelReadComplete();
          } else {
            context.fireChannelRead(packet).fireChannelReadComplete();
          }
        });
  }

  /** Completes once the port is free on all of them. */
  synchronized CompletableFuture<Void> close() {
    closed = true;
    return Async.all(ports.stream().map(Port::close).toList());
  }

  private synchronized @Nullable ChannelFuture socketFor(InetSocketAddress dialled, Channel first) {
    if (!closed
        && !dialled.getAddress().isAnyLocalAddress()
        && sockets.size() < MAX_ADDRESSES
        && !sockets.containsKey(dialled)) {
      sockets.put(dialled, bind(dialled, first));
    }
    return sockets.get(dialled);
  }

  /** The port is open to sharing only during the call, so that it stays in use for all others. */
  private ChannelFuture bind(InetSocketAddress dialled, Channel first) {
    var port = new Port();
    share(first, 1);
    ChannelFuture socket =
        bootstrap.apply(dialled, port).option(ChannelOption.SO_REUSEADDR, true).bind(dialled);
    socket.addListener(
        bound -> {
          share(first, -1);
          if (bound.isSuccess()) {
            socket.channel().config().setOption(ChannelOption.SO_REUSEADDR, false);
            keep(port);
          }
        });
    return socket;
  }

  private synchronized void share(Channel first, int change) {
    binding += change;
    if (first.isOpen()) {
      first.config().setOption(ChannelOption.SO_REUSEADDR, binding > 0);
    }
  }

  private synchronized void keep(Port port) {
    ports.add(port);
    if (closed) {
      port.close();
    }
  }
}
