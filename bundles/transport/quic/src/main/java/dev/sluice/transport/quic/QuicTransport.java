package dev.sluice.transport.quic;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.multiplexed.Link;
import dev.sluice.api.transport.multiplexed.LinkSettings;
import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.transport.quic.internal.QuicDialer;
import dev.sluice.transport.quic.internal.QuicListener;
import dev.sluice.transport.quic.internal.Sockets;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/**
 * Makes and accepts QUIC connections. It starts no thread and loads no native code until first
 * used. The system property {@code sluice.quic.nio=true} turns epoll off.
 */
@Component(service = MultiplexedTransport.class, property = "service.ranking:Integer=-2")
public final class QuicTransport implements MultiplexedTransport, AutoCloseable {
  private @Nullable Sockets sockets;
  private boolean closed;

  @Override
  public CompletableFuture<Listener> listen(
      HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept) {
    return start(
        "cannot listen on " + address,
        () -> QuicListener.bind(sockets(), address, settings, accept));
  }

  @Override
  public CompletableFuture<Link> connect(
      HostPort address, LinkSettings settings, Function<Link, Link.Handler> accept) {
    return connect(address, address.host(), settings, accept);
  }

  @Override
  public CompletableFuture<Link> connect(
      HostPort address, String name, LinkSettings settings, Function<Link, Link.Handler> accept) {
    return start(
        "cannot connect to " + address,
        () -> QuicDialer.dial(sockets(), address, name, settings, accept));
  }

  /** Ends all connections and listeners, and waits a short while for the threads to end. */
  @Deactivate
  @Override
  public void close() {
    Sockets open;
    synchronized (this) {
      closed = true;
      open = sockets;
      sockets = null;
    }
    if (open != null) {
      open.close();
    }
  }

  private synchronized Sockets sockets() throws IOException {
    if (closed) {
      throw new IOException("the QUIC transport has been stopped");
    }
    if (sockets == null) {
      sockets = new Sockets();
    }
    return sockets;
  }

  /** Setting up looks names up and reads files, so it gets a thread that may block. */
  private static <T> CompletableFuture<T> start(
      String context, Callable<CompletableFuture<T>> setUp) {
    return Async.blocking(setUp)
        .thenCompose(Function.identity())
        .exceptionallyCompose(failure -> failedFuture(StreamException.in(context, failure)));
  }
}
