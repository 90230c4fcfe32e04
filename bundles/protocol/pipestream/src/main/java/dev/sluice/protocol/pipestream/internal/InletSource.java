package dev.sluice.protocol.pipestream.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.protocol.pipestream.internal.server.Inlets;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The entities that name one route. The sender hears COMPLETE only after the sink has committed.
 */
final class InletSource implements Source {
  private final String route;
  private final Inlets inlets;
  private final Mode mode;

  private final Sink inlet = this::take;
  private final CompletableFuture<Void> idle = new CompletableFuture<>();
  private final CompletableFuture<Void> done;
  private @Nullable Sink downstream;
  private int underWay;
  private boolean closed;

  InletSource(String route, Inlets inlets, Mode mode, Runnable stopListening) {
    this.route = route;
    this.inlets = inlets;
    this.mode = mode;

    this.done = idle.thenCompose(unused -> Async.run(stopListening));
  }

  @Override
  public boolean yieldsMany() {
    return mode == Mode.CONTINUOUS;
  }

  @Override
  public synchronized CompletableFuture<Void> start(Sink sink) {
    downstream = sink;
    if (!closed) {
      inlets.add(route, inlet);
    }
    return done;
  }

  private CompletableFuture<Void> take(ByteStream stream) {
    Sink sink;
    synchronized (this) {
      if (closed) {
        return failedFuture(
            ErrorCode.UNAVAILABLE.because("pipestream:" + route + " takes no more"));
      }
      underWay++;
      sink = requireNonNull(downstream);
    }
    if (mode == Mode.ONCE) {
      close();
    }
    return Async.attempt(() -> sink.write(stream)).whenComplete((unused, failure) -> leave());
  }

  private synchronized void leave() {
    if (--underWay == 0 && closed) {
      idle.complete(null);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    inlets.remove(route, inlet);
    if (underWay == 0) {
      idle.complete(null);
    }
  }
}
