package dev.sluice.testkit;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A stream in memory that gives its bytes in small pieces, and then ends as it was told to. */
public final class FakeStream implements ByteStream {
  private static final int PIECE = 1021;

  private final Metadata metadata;
  private final ByteBuffer bytes;
  private final CompletableFuture<Optional<ByteBuffer>> outcome = new CompletableFuture<>();
  private final CompletableFuture<Throwable> cancelled = new CompletableFuture<>();
  private final CompletableFuture<Void> exhausted = new CompletableFuture<>();

  private FakeStream(String name, byte[] bytes) {
    this.metadata = Metadata.named(name);
    this.bytes = ByteBuffer.wrap(bytes).asReadOnlyBuffer();
  }

  /** Completes after its bytes. */
  public static FakeStream completing(String name, byte[] bytes) {
    var stream = new FakeStream(name, bytes);
    stream.outcome.complete(Optional.empty());
    return stream;
  }

  /** Fails after its bytes. */
  public static FakeStream failing(String name, byte[] bytes) {
    var stream = new FakeStream(name, bytes);
    stream.outcome.completeExceptionally(new StreamException("the input was cut off"));
    return stream;
  }

  /** Says no more after its bytes, until it is cancelled. */
  public static FakeStream stalling(String name, byte[] bytes) {
    return new FakeStream(name, bytes);
  }

  /** Completes when the reader asks for more than there is. */
  public CompletableFuture<Void> exhausted() {
    return exhausted;
  }

  public CompletableFuture<Throwable> cancelled() {
    return cancelled;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    if (cancelled.isDone()) {
      return failedFuture(cancelled.join());
    }
    if (bytes.hasRemaining()) {
      return completedFuture(Optional.of(ByteStreams.take(bytes, Math.min(credit, PIECE))));
    }
    exhausted.complete(null);
    return outcome.copy();
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled.complete(reason);
    outcome.completeExceptionally(reason);
  }
}
