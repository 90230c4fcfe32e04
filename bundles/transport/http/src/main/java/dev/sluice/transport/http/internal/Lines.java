package dev.sluice.transport.http.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.HostPort;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.ReferenceCountUtil;
import java.io.EOFException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** A client's connections: it makes them, and keeps the idle ones for a moment. */
final class Lines {
  /** Common servers close theirs after five seconds, and a NAT forgets one without a word. */
  private static final Duration IDLE = Duration.ofSeconds(4);

  private static final int MAX_HEAD = 64 * 1024;

  private final EventLoopGroup threads;
  private final SslContext tls;
  private final Map<Route, Deque<Line>> idle = new HashMap<>();

  Lines(EventLoopGroup threads, SslContext tls) {
    this.threads = threads;
    this.tls = tls;
  }

  /** One connection, which passes what it hears to its user. Its thread owns its state. */
  static final class Line extends ChannelInboundHandlerAdapter {
    /** Whoever has the line now. */
    interface User {
      void read(Object message);

      void lost(Throwable cause);
    }

    final Channel channel;
    @Nullable User user;
    @Nullable Future<?> expiry;

    private Line(Channel channel) {
      this.channel = channel;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      try {
        if (user == null) {
          channel.close();
        } else {
          user.read(message);
        }
      } finally {
        ReferenceCountUtil.release(message);
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      exceptionCaught(context, new EOFException("it closed the connection"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (user != null) {
        user.lost(cause);
      }
      channel.close();
    }
  }

  /** The one that was used last, if any. It may have closed meanwhile. */
  synchronized Optional<Line> takeIdle(Route route) {
    Deque<Line> kept = idle.get(route);
    Line line = kept == null ? null : kept.peek();
    if (line != null) {
      forget(route, line);
    }
    return Optional.ofNullable(line);
  }

  /** Called on the line's thread. */
  synchronized void keep(Route route, Line line) {
    idle.computeIfAbsent(route, unused -> new ArrayDeque<>()).push(line);
    line.expiry =
        line.channel
            .eventLoop()
            .schedule(
                () -> {
                  if (forget(route, line)) {
                    line.channel.close();
                  }
                },
                IDLE.toMillis(),
                TimeUnit.MILLISECONDS);
  }

  /** Failing the future gives the connection up. */
  CompletableFuture<Line> open(Route route) {
    var opened = new CompletableFuture<Line>();
    HostPort hop = route.firstHop();
    Async.blocking(() -> new ArrayDeque<>(List.of(InetAddress.getAllByName(hop.host()))))
        .thenAccept(addresses -> connect(route, addresses, opened))
        .whenComplete(
            (unused, failure) ->
                Optional.ofNullable(failure).ifPresent(opened::completeExceptionally));
    return opened;
  }

  private synchronized boolean forget(Route route, Line line) {
    Deque<Line> kept = idle.getOrDefault(route, new ArrayDeque<>());
    boolean wasIdle = kept.remove(line);
    if (kept.isEmpty()) {
      idle.remove(route);
    }
    return wasIdle;
  }

  /** Tries each address in turn. */
  private void connect(Route route, Deque<InetAddress> addresses, CompletableFuture<Line> opened) {
    ChannelFuture connecting =
        new Bootstrap()
            .group(threads)
            .channel(NioSocketChannel.class)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, addresses.size() > 1 ? 5000 : 0)
            .option(ChannelOption.SO_KEEPALIVE, true)
            .handler(codec())
            .connect(addresses.remove(), route.firstHop().port());
    opened.whenComplete(
        (line, failure) ->
            Optional.ofNullable(failure).ifPresent(givenUp -> connecting.channel().close()));
    connecting.addListener(
        done -> {
          if (done.isSuccess()) {
            var line = new Line(connecting.channel());
            line.channel.pipeline().addLast(line);
            prepare(route, line, opened);
          } else if (addresses.isEmpty() || opened.isDone()) {
            opened.completeExceptionally(done.cause());
          } else {
            connect(route, addresses, opened);
          }
        });
  }

  private void prepare(Route route, Line line, CompletableFuture<Line> opened) {
    if (!route.secure()) {
      opened.complete(line);
    } else if (route.proxy().isEmpty()) {
      secure(route, line, opened);
    } else {
      tunnel(route, line, opened);
    }
  }

  private void tunnel(Route route, Line line, CompletableFuture<Line> opened) {
    line.user =
        new Line.User() {
          @Override
          public void read(Object message) {
            if (message instanceof HttpResponse head && head.status().code() / 100 == 2) {
              // In a later turn, when the codec has done with this answer.
              line.channel
                  .eventLoop()
                  .execute(
                      () -> {
                        line.channel
                            .pipeline()
                            .replace(HttpClientCodec.class, "tunnelled", codec());
                        secure(route, line, opened);
                      });
            } else if (message instanceof HttpResponse head) {
              lost(new ConnectException("the proxy answered " + head.status().code()));
            }
          }

          @Override
          public void lost(Throwable cause) {
            opened.completeExceptionally(cause);
          }
        };
    String target = new HostPort(route.host(), route.port()).toString();
    var request = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.CONNECT, target);
    request.headers().set("host", target);
    route
        .proxyAuthorization()
        .ifPresent(value -> request.headers().set("proxy-authorization", value));
    line.channel.writeAndFlush(request);
  }

  private void secure(Route route, Line line, CompletableFuture<Line> opened) {
    line.user = null;
    SslHandler handler = tls.newHandler(line.channel.alloc(), route.host(), route.port());
    SSLParameters parameters = handler.engine().getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    handler.engine().setSSLParameters(parameters);
    handler.setHandshakeTimeoutMillis(0);
    handler
        .handshakeFuture()
        .addListener(
            done -> {
              if (done.isSuccess()) {
                opened.complete(line);
              } else {
                opened.completeExceptionally(done.cause());
              }
            });
    line.channel.pipeline().addFirst(handler);
  }

  private static HttpClientCodec codec() {
    return new HttpClientCodec(MAX_HEAD, MAX_HEAD, MAX_HEAD);
  }
}
