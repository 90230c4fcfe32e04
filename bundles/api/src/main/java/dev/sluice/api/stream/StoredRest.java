package dev.sluice.api.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Stored bytes from some position on. Nothing is fetched before the first read. */
final class StoredRest implements ByteStream {
  /** A store can retry each range, and keeps no connection open behind a slow reader. */
  private static final int RANGE_BYTES = 8 << 20;

  private final Metadata metadata;
  private final Stored stored;
  private final long start;
  private final CompletableFuture<Void> cancelled = new CompletableFuture<>();
  private volatile @Nullable CompletableFuture<?> fetching;
  private ByteBuffer range = ByteBuffer.allocate(0);
  private long position;

  StoredRest(Metadata metadata, Stored stored, long start) {
    this.metadata = metadata.withLength(stored.length() - start);
    this.stored = stored;
    this.start = start;
    this.position = start;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public Optional<Stored> stored() {
    return start == 0 ? Optional.of(stored) : Optional.empty();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    if (cancelled.isDone()) {
      return cancelled.thenApply(never -> Optional.empty());
    }
    if (range.hasRemaining() || position == stored.length()) {
      return completedFuture(
          Optional.of(ByteStreams.take(range, credit)).filter(ByteBuffer::hasRemaining));
    }
    int count = (int) Math.min(RANGE_BYTES, stored.length() - position);
    CompletableFuture<ByteBuffer> next = Async.blocking(() -> stored.read(position, count));
    fetching = next;
    return next.whenComplete(ByteStreams.cancelOnFailure(this))
        .thenCompose(
            bytes -> {
              range = bytes;
              position += count;
              return read(credit);
            });
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled.completeExceptionally(reason);
    CompletableFuture<?> next = fetching;
    if (next != null) {
      next.completeExceptionally(reason);
    }
  }
}
