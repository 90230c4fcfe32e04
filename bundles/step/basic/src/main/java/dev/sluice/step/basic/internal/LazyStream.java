package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A stream that is made when it is first read. */
final class LazyStream implements ByteStream {
  private final Metadata metadata;
  private final Supplier<CompletableFuture<ByteStream>> maker;
  private final Consumer<Throwable> abort;
  private final CompletableFuture<ByteStream> made = new CompletableFuture<>();
  private boolean begun;

  /** {@code abort} stops what the maker reads from. */
  LazyStream(
      Metadata metadata, Supplier<CompletableFuture<ByteStream>> maker, Consumer<Throwable> abort) {
    this.metadata = metadata;
    this.maker = maker;
    this.abort = abort;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    if (!begun && !made.isDone()) {
      begun = true;
      Async.attempt(maker)
          .thenAccept(made::complete)
          .whenComplete(ByteStreams.cancelOnFailure(this));
    }
    return made.thenCompose(stream -> stream.read(credit));
  }

  @Override
  public void cancel(Throwable reason) {
    if (made.completeExceptionally(reason)) {
      abort.accept(reason);
    } else {
      made.thenAccept(stream -> stream.cancel(reason));
    }
  }
}
