package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** The unannounced streams of one content. */
final class StreamSource implements Source {
  /** Lets the node answer the inquiry that follows a sender's Complete. */
  private static final Duration LINGER = Duration.ofMillis(500);

  private final Mode mode;
  private final Runnable withdraw;
  private final CompletableFuture<Sink> downstream = new CompletableFuture<>();
  private final CompletableFuture<Void> quiet = new CompletableFuture<>();
  private final CompletableFuture<Void> done;

  /** The streams under way, and one more until the source is closed. */
  private final AtomicInteger holds = new AtomicInteger(1);

  private final AtomicBoolean closed = new AtomicBoolean();

  StreamSource(Receivers receivers, long content, Mode mode, Runnable release) {
    this.mode = mode;
    withdraw = receivers.add(content, this::take);
    done =
        quiet
            .handle((unused, failure) -> true)
            .thenCompose(unused -> Async.after(LINGER))
            .thenCompose(unused -> Async.run(release))
            .thenCompose(unused -> quiet);
  }

  @Override
  public boolean yieldsMany() {
    return mode == Mode.CONTINUOUS;
  }

  @Override
  public CompletableFuture<Void> start(Sink sink) {
    downstream.complete(sink);
    return done;
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      withdraw.run();
      downstream.completeExceptionally(new CancelledException("the source was closed"));
      letGo();
    }
  }

  void fail(Throwable reason) {
    quiet.completeExceptionally(reason);
    withdraw.run();
  }

  private CompletableFuture<Void> take(ByteStream stream) {
    holds.incrementAndGet();
    if (mode == Mode.ONCE) {
      withdraw.run();
    }
    return downstream
        .thenCompose(sink -> sink.write(stream))
        .whenComplete(
            (unused, failure) -> {
              if (mode == Mode.ONCE) {
                close();
              }
              letGo();
            });
  }

  private void letGo() {
    if (holds.decrementAndGet() == 0) {
      quiet.complete(null);
    }
  }
}
