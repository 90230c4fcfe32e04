package dev.sluice.transport.quic.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.crypto.Renewed;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.DatagramPacket;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicChannelOption;
import io.netty.handler.codec.quic.QuicSslContext;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A bound port that accepts connections. */
public record QuicListener(HostPort address, Port port, DialledAddresses dialled)
    implements MultiplexedTransport.Listener {

  /** Blocks while it reads the keys and looks the host up. */
  public static CompletableFuture<MultiplexedTransport.Listener> bind(
      Sockets sockets, HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept)
      throws IOException {
    InetSocketAddress local = Sockets.resolve(address);
    var tls = new Renewed<QuicSslContext>(settings.identity(), () -> Tls.server(settings));
    // On a busy machine, the listener must not be the one to give up on a caller that still waits.
    Duration patience = settings.connectTimeout().multipliedBy(3);
    Function<Port, ChannelHandler> acceptor =
        port ->
            new ChannelInitializer<QuicChannel>() {
              @Override
              protected void initChannel(QuicChannel channel) {
                var peer = (InetSocketAddress) requireNonNull(channel.remoteSocketAddress());
                port.add(
                    QuicLink.on(
                        channel,
                        new HostPort(peer.getHostString(), peer.getPort()),
                        settings,
                        patience,
                        accept));
              }
            };
    BiFunction<Port, Integer, ChannelHandler> codec =
        (port, datagram) ->
            Tuning.apply(Defences.serverCodec(), settings, datagram)
                .sslEngineProvider(channel -> tls.get().newEngine(channel.alloc()))
                .option(
                    QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR,
                    sockets.segments(datagram))
                .handler(acceptor.apply(port))
                .build();
    BiConsumer<ChannelPipeline, Port> codecs =
        (pipeline, port) -> {
          ChannelHandler near = codec.apply(port, Tuning.datagram(settings, true));
          pipeline.addLast(
              new ByPath(near), near, codec.apply(port, Tuning.datagram(settings, false)));
        };
    var dialled =
        new DialledAddresses(
            (at, own) -> sockets.bootstrap(at, own, pipeline -> codecs.accept(pipeline, own)));
    var port = new Port();
    ChannelFuture bound =
        sockets
            .bootstrap(
                local,
                port,
                pipeline -> {
                  dialled.watch(pipeline, local);
                  codecs.accept(pipeline, port);
                })
            .bind(local);

    var listener = new CompletableFuture<MultiplexedTransport.Listener>();
    bound.addListener(
        done -> {
          if (done.isSuccess()) {
            int number = ((InetSocketAddress) bound.channel().localAddress()).getPort();
            listener.complete(
                new QuicListener(new HostPort(address.host(), number), port, dialled));
          } else {
            listener.completeExceptionally(
                new IOException(Reasons.ofSocket(done.cause()), done.cause()));
          }
        });
    return listener;
  }

  @Override
  public CompletableFuture<Void> close() {
    return Async.all(List.of(dialled.close(), port.close()));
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
