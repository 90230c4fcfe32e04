package dev.sluice.transport.http.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamPipe;
import java.io.IOException;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** A response's body, taken from the JDK's client as fast as it is read. */
final class Download implements Flow.Subscriber<List<ByteBuffer>>, ByteStream {
  private final String server;
  private final Duration timeout;
  private final StreamPipe pipe;
  private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
  private volatile @Nullable IOException cut;

  Download(String server, Duration timeout) {
    this.server = server;
    this.timeout = timeout;
    pipe = new StreamPipe(Metadata.named("the reply of " + server), CREDIT);
  }

  @Override
  public void onSubscribe(Flow.Subscription granted) {
    subscription.complete(granted);
    granted.request(1);
  }

  @Override
  public void onNext(List<ByteBuffer> buffers) {
    CompletableFuture<Void> room = completedFuture(null);
    for (ByteBuffer buffer : buffers) {
      room = pipe.write(buffer);
    }
    room.thenRun(() -> subscription.join().request(1));
  }

  @Override
  public void onError(Throwable failure) {
    // What came before the cut is read first.
    cut = new IOException("the reply of " + server + " was cut off", failure);
    pipe.complete();
  }

  @Override
  public void onComplete() {
    pipe.complete();
  }

  @Override
  public Metadata metadata() {
    return pipe.stream().metadata();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    CompletableFuture<Optional<ByteBuffer>> next = pipe.stream().read(credit);
    if (!next.isDone()) {
      CompletableFuture<Void> timer = Async.after(timeout);
      timer.thenRun(() -> cancel(new HttpTimeoutException("the reply of " + server + " stalled")));
      next.whenComplete((unused, failure) -> timer.cancel(false));
    }
    return next.thenCompose(
        chunk -> {
          IOException failure = cut;
          return chunk.isEmpty() && failure != null
              ? failedFuture(failure)
              : completedFuture(chunk);
        });
  }

  @Override
  public void cancel(Throwable reason) {
    pipe.stream().cancel(reason);
    subscription.thenAccept(Flow.Subscription::cancel);
  }
}
