package dev.sluice.transport.http.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A request's body, as the JDK's client asks for it. The server's deadline rests during a read. */
final class Upload implements Flow.Publisher<ByteBuffer> {
  private static final int PIECE = 64 * 1024;

  private final ByteStream body;
  private final Deadline deadline;
  private final Consumer<Throwable> onFailure;
  private final AtomicBoolean subscribed = new AtomicBoolean();

  Upload(ByteStream body, Deadline deadline, Consumer<Throwable> onFailure) {
    this.body = body;
    this.deadline = deadline;
    this.onFailure = onFailure;
  }

  @Override
  public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
    if (subscribed.getAndSet(true)) {
      // The JDK tries again by itself on a stale connection, but a stream cannot be read twice.
      onFailure.accept(new IOException("the connection was lost while sending"));
      return;
    }
    subscriber.onSubscribe(new Demand(subscriber));
  }

  private final class Demand implements Flow.Subscription {
    private final Flow.Subscriber<? super ByteBuffer> subscriber;
    private final AtomicLong wanted = new AtomicLong();
    private volatile boolean cancelled;

    Demand(Flow.Subscriber<? super ByteBuffer> subscriber) {
      this.subscriber = subscriber;
    }

    @Override
    public void request(long count) {
      if (wanted.getAndAdd(Math.min(count, Integer.MAX_VALUE)) == 0) {
        Async.repeat(this::next).exceptionally(this::fail);
      }
    }

    @Override
    public void cancel() {
      cancelled = true;
      body.cancel(new CancelledException("the server took no more of the body"));
    }

    private CompletableFuture<Boolean> next() {
      deadline.stop();
      return body.read(PIECE)
          .whenComplete((unused, failure) -> deadline.start())
          .thenApply(
              piece -> {
                piece.ifPresentOrElse(subscriber::onNext, subscriber::onComplete);
                return piece.isPresent() && wanted.decrementAndGet() > 0;
              });
    }

    private @Nullable Void fail(Throwable failure) {
      if (!cancelled) {
        onFailure.accept(StreamException.unwrap(failure));
        subscriber.onError(failure);
      }
      return null;
    }
  }
}
