package dev.sluice.transport.http.internal;

import dev.sluice.api.crypto.Pem;
import dev.sluice.api.crypto.Renewed;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.api.transport.http.ServerSettings;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A bound port, with its threads and connections. */
public final class Server implements HttpTransport.Listener {
  private static final Duration GRACE = Duration.ofSeconds(3);

  private final ServerSettings settings;
  private final HttpHandler handler;
  private final Consumer<Server> onClose;
  private final @Nullable Renewed<SslContext> tls;
  private final EventLoopGroup threads;
  private final ChannelGroup connections;
  private final Channel port;
  private final HostPort address;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Binds the port. */
  public Server(
      HostPort address, ServerSettings settings, HttpHandler handler, Consumer<Server> onClose)
      throws IOException {
    InetSocketAddress local = address.resolve();
    if (settings.tls().isEmpty() && !local.getAddress().isLoopbackAddress()) {
      throw new ConfigurationException(
          address + " is not a loopback address, so it needs TLS", "listen");
    }
    this.settings = settings;
    this.handler = handler;
    this.onClose = onClose;
    TlsIdentity keys = settings.tls().orElse(null);
    tls = keys == null ? null : new Renewed<>(keys, () -> tlsContext(keys));
    threads =
        new MultiThreadIoEventLoopGroup(
            Runtime.getRuntime().availableProcessors(),
            new DefaultThreadFactory("sluice-http"),
            NioIoHandler.newFactory());
    connections = new DefaultChannelGroup(threads.next());
    ChannelFuture bound =
        new ServerBootstrap()
            .group(threads)
            .channel(NioServerSocketChannel.class)
            .childHandler(new Acceptor())
            .bind(local)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      threads.shutdownGracefully(0, 1, TimeUnit.SECONDS);
      throw new IOException(
          "cannot listen on " + address + ": " + StreamException.describe(bound.cause()),
          bound.cause());
    }
    port = bound.channel();
    this.address =
        new HostPort(address.host(), ((InetSocketAddress) port.localAddress()).getPort());
  }

  @Override
  public HostPort address() {
    return address;
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    port.close().awaitUninterruptibly();
    connections.forEach(channel -> channel.pipeline().fireUserEventTriggered(Connection.DRAIN));
    connections.newCloseFuture().awaitUninterruptibly(GRACE.toMillis());
    threads.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(GRACE.toMillis());
    onClose.accept(this);
  }

  private final class Acceptor extends ChannelInitializer<Channel> {
    @Override
    protected void initChannel(Channel channel) {
      connections.add(channel);
      if (connections.size() > settings.maxConnections()) {
        settings.onRefusal().accept("busy");
        channel.close();
        return;
      }
      if (tls != null) {
        channel.pipeline().addLast(tls.get().newHandler(channel.alloc()));
      }
      channel
          .pipeline()
          .addLast(
              new HttpRequestDecoder(),
              new HttpResponseEncoder(),
              new Connection(channel, settings, handler));
    }
  }

  /** Reads a listener's certificate and key. */
  private static SslContext tlsContext(TlsIdentity identity) throws IOException {
    List<X509Certificate> chain = Pem.certificates(identity.certificate());
    return SslContextBuilder.forServer(Pem.privateKey(identity.key(), chain.get(0)), chain)
        .protocols("TLSv1.3", "TLSv1.2")
        .build();
  }
}
