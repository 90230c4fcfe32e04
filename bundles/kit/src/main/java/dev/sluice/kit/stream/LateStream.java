package dev.sluice.kit.stream;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * A stream that is made of another only when it is first read or asked to settle. Its metadata is a
 * guess until then.
 */
public class LateStream extends ForwardingStream {
  private final Supplier<CompletableFuture<ByteStream>> maker;
  private final CompletableFuture<ByteStream> made = new CompletableFuture<>();
  private final AtomicBoolean begun = new AtomicBoolean();
  private volatile Metadata metadata;

  public LateStream(
      ByteStream input, Metadata guess, Supplier<CompletableFuture<ByteStream>> maker) {
    super(input);
    this.metadata = guess;
    this.maker = maker;
  }

  @Override
  public final Metadata metadata() {
    return metadata;
  }

  @Override
  public final CompletableFuture<Metadata> settledMetadata() {
    return made().thenApply(stream -> metadata);
  }

  @Override
  public final Optional<Stored> stored() {
    return Optional.empty();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return made().thenCompose(stream -> stream.read(credit));
  }

  @Override
  public final void cancel(Throwable reason) {
    if (made.completeExceptionally(reason)) {
      inner.cancel(reason);
    } else {
      made.thenAccept(stream -> stream.cancel(reason));
    }
  }

  private CompletableFuture<ByteStream> made() {
    if (!begun.getAndSet(true) && !made.isDone()) {
      Async.attempt(maker).thenCompose(this::take).whenComplete(ByteStreams.cancelOnFailure(this));
    }
    return made;
  }

  private CompletableFuture<Void> take(ByteStream stream) {
    made.whenComplete(ByteStreams.cancelOnFailure(stream));
    return stream
        .settledMetadata()
        .thenAccept(
            settled -> {
              metadata = settled;
              made.complete(stream);
            });
  }
}
