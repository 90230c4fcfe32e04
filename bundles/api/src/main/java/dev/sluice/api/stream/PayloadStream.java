package dev.sluice.api.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One pass over a payload. */
final class PayloadStream implements ByteStream {
  private final Payload payload;
  private final Metadata metadata;
  private final boolean owner;
  private final long length;
  private long position;
  private volatile @Nullable Throwable failure;

  PayloadStream(Payload payload, Metadata metadata, boolean owner) {
    this.payload = payload;
    this.length = payload.length();
    this.metadata = metadata.withLength(length);
    this.owner = owner;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    Throwable reason = failure;
    if (reason != null) {
      return failedFuture(reason);
    }
    if (position == length) {
      release();
      return completedFuture(Optional.empty());
    }
    try {
      ByteBuffer chunk = payload.read(position, credit);
      position += chunk.remaining();
      return completedFuture(Optional.of(chunk));
    } catch (RuntimeException e) {
      cancel(e);
      return read(credit);
    }
  }

  @Override
  public void cancel(Throwable reason) {
    if (failure == null) {
      failure = reason;
    }
    release();
  }

  private void release() {
    if (owner) {
      payload.close();
    }
  }
}
