package dev.sluice.transport.quic.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.crypto.Renewed;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.socket.DatagramPacket;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicChannelOption;
import io.netty.handler.codec.quic.QuicSslContext;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntFunction;

/** A bound port that accepts connections. */
public final class QuicListener implements MultiplexedTransport.Listener {
  private final HostPort address;
  private final Port port;

  private QuicListener(HostPort address, Port port) {
    this.address = address;
    this.port = port;
  }

  /** Blocks while it reads the keys and looks the host up. */
  public static CompletableFuture<MultiplexedTransport.Listener> bind(
      Sockets sockets, HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept)
      throws IOException {
    InetSocketAddress local = Sockets.resolve(address);
    var tls = new Renewed<QuicSslContext>(settings.identity(), () -> Tls.server(settings));
    var port = new Port();
    ChannelHandler acceptor =
        new ChannelInitializer<QuicChannel>() {
          @Override
          protected void initChannel(QuicChannel channel) {
            var peer = (InetSocketAddress) requireNonNull(channel.remoteSocketAddress());
            port.add(
                QuicLink.on(
                    channel, new HostPort(peer.getHostString(), peer.getPort()), settings, accept));
          }
        };
    IntFunction<ChannelHandler> codec =
        datagram ->
            Tuning.apply(Defences.serverCodec(), settings, datagram)
                .sslEngineProvider(channel -> tls.get().newEngine(channel.alloc()))
                .option(
                    QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR,
                    sockets.segments(datagram))
                .handler(acceptor)
                .build();
    ChannelFuture bound =
        sockets
            .bootstrap(
                local,
                port,
                pipeline -> {
                  ChannelHandler near = codec.apply(Tuning.datagram(settings, true));
                  pipeline.addLast(
                      new ByPath(near), near, codec.apply(Tuning.datagram(settings, false)));
                })
            .bind(local);

    var listener = new CompletableFuture<MultiplexedTransport.Listener>();
    bound.addListener(
        done -> {
          if (done.isSuccess()) {
            int number = ((InetSocketAddress) bound.channel().localAddress()).getPort();
            listener.complete(new QuicListener(new HostPort(address.host(), number), port));
          } else {
            listener.completeExceptionally(
                new IOException(Reasons.ofSocket(done.cause()), done.cause()));
          }
        });
    return listener;
  }

  @Override
  public HostPort address() {
    return address;
  }

  @Override
  public CompletableFuture<Void> close() {
    return port.close();
  }

  /**
   * A codec has one datagram size for all its peers, so a socket has two in a row: the first for
   * peers on loopback. This leads the datagrams of all others past it.
   */
  private static final class ByPath extends ChannelInboundHandlerAdapter {
    private final ChannelHandler near;

    ByPath(ChannelHandler near) {
      this.near = near;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object packet) {
      boolean loopback = ((DatagramPacket) packet).sender().getAddress().isLoopbackAddress();
      (loopback ? context : context.pipeline().context(near)).fireChannelRead(packet);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      context.fireChannelReadComplete();
      context.pipeline().context(near).fireChannelReadComplete();
    }
  }
}
