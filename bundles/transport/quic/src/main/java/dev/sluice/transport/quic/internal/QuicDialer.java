package dev.sluice.transport.quic.internal;

import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicChannelOption;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.SegmentedDatagramPacketAllocator;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes one connection on a socket of its own, which is connected so that it hears ICMP. */
public final class QuicDialer extends ChannelInboundHandlerAdapter {
  /** A socket reports an error ahead of waiting datagrams, which may hold the peer's goodbye. */
  private static final Duration LAST_WORDS = Duration.ofMillis(100);

  private final CompletableFuture<Link> connected = new CompletableFuture<>();
  private final Port port = new Port();
  private final HostPort address;
  private final LinkSettings settings;
  private final Function<Link, Link.Handler> accept;
  private final PeerCheck check;
  private @Nullable QuicLink link;

  private QuicDialer(HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept)
      throws IOException {
    this.address = address;
    this.settings = settings;
    this.accept = accept;
    this.check = new PeerCheck(settings.identity().authority());
  }

  /** Blocks while it reads the keys and looks the host up. */
  public static CompletableFuture<Link> dial(
      Sockets sockets,
      HostPort address,
      String name,
      LinkSettings settings,
      Function<Link, Link.Handler> accept)
      throws IOException {
    return new QuicDialer(address, settings, accept).start(sockets, name);
  }

  private CompletableFuture<Link> start(Sockets sockets, String name) throws IOException {
    InetSocketAddress remote = Sockets.resolve(address);
    QuicSslContext tls = Tls.client(settings, check);
    int datagram = Tuning.datagram(settings, remote.getAddress().isLoopbackAddress());
    // Only an engine made for a host checks the certificate's name.
    var codec =
        Tuning.apply(new QuicClientCodecBuilder(), settings, datagram)
            .sslEngineProvider(channel -> tls.newEngine(channel.alloc(), name, address.port()));
    ChannelFuture socket =
        sockets
            .bootstrap(remote, port, pipeline -> pipeline.addLast(codec.build(), this))
            .connect(remote);
    socket.addListener(
        done -> {
          if (done.isSuccess()) {
            handshake(socket.channel(), sockets.segments(datagram));
          } else {
            connected.completeExceptionally(
                new IOException(Reasons.ofSocket(done.cause()), done.cause()));
          }
        });
    return connected;
  }

  private void handshake(Channel socket, SegmentedDatagramPacketAllocator segments) {
    QuicChannel.newBootstrap(socket)
        .remoteAddress(socket.remoteAddress())
        .option(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, segments)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 0)
        .handler(
            new ChannelInitializer<QuicChannel>() {
              @Override
              protected void initChannel(QuicChannel channel) {
                follow(QuicLink.on(channel, address, settings, settings.connectTimeout(), accept));
              }
            })
        .connect()
        .addListener(
            done -> {
              if (!done.isSuccess()) {
                end(Reasons.ofHandshake(done.cause(), settings));
              }
            });
  }

  private void follow(QuicLink created) {
    link = created;
    port.add(created);
    created.opened().thenAccept(connected::complete);
    created
        .ended()
        .thenAccept(
            reason -> {
              connected.completeExceptionally(new IOException(check.refusal().orElse(reason)));
              port.close();
            });
  }

  private void end(String reason) {
    if (link != null) {
      link.abort(reason);
    } else {
      connected.completeExceptionally(new IOException(reason));
      port.close();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    // A link that is up outlives other errors of the path, or else runs into its idle timeout.
    if (link != null && (cause instanceof PortUnreachableException || !connected.isDone())) {
      link.schedule(() -> end(Reasons.ofSocket(cause)), LAST_WORDS);
    }
  }
}
