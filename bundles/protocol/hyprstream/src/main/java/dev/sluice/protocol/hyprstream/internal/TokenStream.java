package dev.sluice.protocol.hyprstream.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.Subscriber;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A subscriber's verified tokens as bytes. It completes only on a verified completion. */
final class TokenStream implements ByteStream {
  private final Subscriber subscriber;
  private final Metadata metadata;
  private final Queue<StreamPayload> payloads;
  private ByteBuffer bytes = ByteBuffer.allocate(0);
  private volatile @Nullable Throwable cancelled;

  TokenStream(Subscriber subscriber, List<StreamPayload> first, String fallbackName) {
    this.subscriber = subscriber;
    payloads = new ArrayDeque<>(first);
    metadata = Tokens.metadata(first.get(0), fallbackName);
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return Async.repeat(this::fill)
        .handle(
            (unused, failure) -> {
              Throwable reason = cancelled != null ? cancelled : failure;
              if (reason != null) {
                throw new CompletionException(StreamException.unwrap(reason));
              }
              return bytes.hasRemaining()
                  ? Optional.of(ByteStreams.take(bytes, credit))
                  : Optional.empty();
            });
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled = reason;
    subscriber.close();
  }

  /** Gathers the tokens at hand, and tells whether more have to be looked at. */
  private CompletableFuture<Boolean> fill() {
    if (!bytes.hasRemaining()) {
      var gathered = new ByteArrayOutputStream();
      while (!payloads.isEmpty() && !payloads.element().isLast()) {
        if (payloads.remove() instanceof StreamPayload.Token token) {
          gathered.writeBytes(Tokens.bytes(token));
        }
      }
      bytes = ByteBuffer.wrap(gathered.toByteArray());
    }
    if (bytes.hasRemaining() || payloads.peek() instanceof StreamPayload.Complete) {
      return completedFuture(false);
    }
    if (payloads.peek() instanceof StreamPayload.Failure failure) {
      return failedFuture(Payloads.exception(failure));
    }
    return subscriber.receive().thenApply(payloads::addAll);
  }
}
