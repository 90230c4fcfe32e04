package dev.sluice.transport.http.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Holds a body to its declared length. A peer takes the last declared byte for success, so that
 * byte waits for the stream's outcome.
 */
final class ExactLength extends ForwardingStream {
  private long remaining;
  private boolean completed;

  ExactLength(ByteStream body) {
    super(body);
    remaining = body.metadata().length().orElse(-1);
  }

  @Override
  public Optional<Stored> stored() {
    return Optional.empty();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    if (completed) {
      return completedFuture(Optional.empty());
    }
    return remaining < 0 ? inner.read(credit) : inner.read(credit).thenCompose(this::count);
  }

  private CompletableFuture<Optional<ByteBuffer>> count(Optional<ByteBuffer> chunk) {
    remaining -= chunk.map(ByteBuffer::remaining).orElse(0);
    require(chunk.isPresent() ? remaining >= 0 : remaining == 0);
    if (remaining > 0 || chunk.isEmpty()) {
      return completedFuture(chunk);
    }
    return inner
        .read(1)
        .thenApply(
            excess -> {
              require(excess.isEmpty());
              completed = true;
              return chunk;
            });
  }

  private void require(boolean asDeclared) {
    if (!asDeclared) {
      throw new StreamException(metadata().name() + " is not of its declared length");
    }
  }
}
