package dev.sluice.protocol.openlcb.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** A node's memory space: read once, and in a route again at an interval if one is given. */
final class MemorySource implements Source {
  private final Function<Sink, CompletableFuture<Void>> read;
  private final Mode mode;
  private final Optional<Duration> every;
  private final Runnable release;
  private final AtomicBoolean claimed = new AtomicBoolean();
  private volatile CompletableFuture<Void> pause = new CompletableFuture<>();
  private volatile boolean closed;

  MemorySource(
      Function<Sink, CompletableFuture<Void>> read,
      Mode mode,
      Optional<Duration> every,
      Runnable release) {
    this.read = read;
    this.mode = mode;
    this.every = every;
    this.release = release;
  }

  @Override
  public boolean yieldsMany() {
    return mode == Mode.CONTINUOUS && every.isPresent();
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    if (!claimed.compareAndSet(false, true)) {
      return completedFuture(null);
    }
    CompletableFuture<Void> reads =
        Async.repeat(
            () ->
                mode == Mode.ONCE
                    ? read.apply(downstream).handle((unused, failure) -> false)
                    // A failure ends the source, so that the gateway tries again without waiting
                    // the interval.
                    : read.apply(downstream).thenCompose(unused -> rest()));
    return reads
        .handle((unused, failure) -> true)
        .thenCompose(unused -> Async.run(release))
        .thenCompose(unused -> reads);
  }

  @Override
  public void close() {
    closed = true;
    pause.complete(null);
    if (claimed.compareAndSet(false, true)) {
      Async.run(release);
    }
  }

  private CompletableFuture<Boolean> rest() {
    pause = every.map(Async::after).orElseGet(CompletableFuture::new);
    if (closed) {
      pause.complete(null);
    }
    return pause.thenApply(unused -> !closed);
  }
}
