package dev.sluice.step.basic.internal;

import static dev.sluice.kit.Futures.hasSucceeded;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.kit.Futures;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The chunks of one part after another. */
final class Concatenation implements ByteStream {
  private final Metadata metadata;
  private final Parts parts;
  private volatile @Nullable ByteStream part;
  private volatile @Nullable Throwable failure;
  private Optional<ByteBuffer> chunk = Optional.empty();
  private boolean ended;

  Concatenation(Metadata metadata, Parts parts) {
    this.metadata = metadata;
    this.parts = parts;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    // Small parts are there at once, and then need no chain of futures.
    try {
      while (failure == null && !ended) {
        ByteStream open = part;
        if (open == null) {
          CompletableFuture<Optional<ByteStream>> next = parts.next();
          if (!hasSucceeded(next)) {
            return readAfter(next.thenApply(this::begin), credit);
          }
          begin(next.join());
        } else {
          CompletableFuture<Optional<ByteBuffer>> read = open.read(credit);
          if (!hasSucceeded(read)) {
            return readAfter(read.thenApply(this::take), credit);
          }
          if (!take(read.join())) {
            return read;
          }
        }
      }
    } catch (RuntimeException | Error e) {
      cancel(e);
    }
    return readAfter(completedFuture(true), credit);
  }

  private CompletableFuture<Optional<ByteBuffer>> readAfter(
      CompletableFuture<Boolean> pending, int credit) {
    return pending
        .thenCompose(more -> more ? Async.repeat(() -> advance(credit)) : Futures.DONE)
        .thenApply(unused -> chunk)
        .whenComplete(ByteStreams.cancelOnFailure(this));
  }

  @Override
  public void cancel(Throwable reason) {
    if (failure == null) {
      failure = reason;
    }
    parts.cancel(reason);
    ByteStream open = part;
    if (open != null) {
      open.cancel(reason);
    }
  }

  /** Takes one step towards the next chunk, and tells whether another is needed. */
  private CompletableFuture<Boolean> advance(int credit) {
    Throwable reason = failure;
    if (reason != null) {
      return failedFuture(reason);
    }
    ByteStream open = part;
    if (open != null) {
      return open.read(credit).thenApply(this::take);
    }
    return ended ? completedFuture(false) : parts.next().thenApply(this::begin);
  }

  private boolean take(Optional<ByteBuffer> read) {
    chunk = read;
    if (read.isEmpty()) {
      part = null;
    }
    return read.isEmpty();
  }

  private boolean begin(Optional<ByteStream> next) {
    part = next.orElse(null);
    ended = next.isEmpty();
    return true;
  }
}
