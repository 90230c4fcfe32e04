package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Parts that are live views of one input. It holds one chunk and copies nothing. Its lock guards
 * its parts too, and is never held while a future completes.
 */
final class Cutter implements Parts {
  static final int NOT_HERE = -1;

  /** Finds where a part that has reached its size may end. */
  @FunctionalInterface
  interface Boundary {
    /** The index of the part's last byte, {@code from} or later, or else {@link #NOT_HERE}. */
    int find(ByteBuffer bytes, int from);
  }

  private final ByteStream input;
  private final Metadata metadata;
  private final long size;
  private final Boundary boundary;
  private ByteBuffer held = ByteBuffer.allocate(0);
  private CompletableFuture<Void> filled = completedFuture(null);
  private boolean ended;
  private @Nullable Part current;

  Cutter(ByteStream input, long size, Boundary boundary) {
    this.input = input;
    this.metadata = input.metadata().withoutLength();
    this.size = size;
    this.boundary = boundary;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    return Async.repeat(() -> fill().thenApply(unused -> skipRest()))
        .thenApply(unused -> startPart());
  }

  @Override
  public void cancel(Throwable reason) {
    Part part;
    synchronized (this) {
      filled = failedFuture(reason);
      held = ByteBuffer.allocate(0);
      part = current;
    }
    input.cancel(reason);
    if (part != null) {
      part.cancel(reason);
    }
  }

  /**
   * Completes once bytes are held or the input has ended. A cancelled part may have asked first.
   */
  private CompletableFuture<Void> fill() {
    CompletableFuture<Void> mine;
    synchronized (this) {
      if (held.hasRemaining() || ended || !filled.isDone() || filled.isCompletedExceptionally()) {
        return filled;
      }
      mine = new CompletableFuture<>();
      filled = mine;
    }
    Async.attempt(() -> input.read(ByteStream.CREDIT))
        .thenAccept(this::hold)
        .whenComplete(
            (unused, failure) -> {
              if (failure == null) {
                mine.complete(null);
              } else {
                mine.completeExceptionally(StreamException.unwrap(failure));
              }
            });
    return mine;
  }

  private synchronized void hold(Optional<ByteBuffer> chunk) {
    ended = chunk.isEmpty();
    held = chunk.orElse(held);
  }

  /** Drops what a cancelled part left, and tells whether to fill again. */
  private synchronized boolean skipRest() {
    if (current != null && !current.complete) {
      current.cut(Integer.MAX_VALUE);
    }
    return !ended && !held.hasRemaining();
  }

  private synchronized Optional<ByteStream> startPart() {
    if (ended && current != null) {
      return Optional.empty();
    }
    current = new Part();
    return Optional.of(current);
  }

  private final class Part implements ByteStream {
    /** The bytes to go until the first one that may be the last. */
    private long ahead = size - 1;

    private boolean complete;
    private @Nullable Throwable cancelled;
    private @Nullable CompletableFuture<Optional<ByteBuffer>> reading;

    @Override
    public Metadata metadata() {
      return metadata;
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
      var read = new CompletableFuture<Optional<ByteBuffer>>();
      synchronized (Cutter.this) {
        if (cancelled != null) {
          return failedFuture(cancelled);
        }
        if (complete) {
          return completedFuture(Optional.empty());
        }
        reading = read;
      }
      fill().whenComplete((unused, failure) -> deliver(read, credit, failure));
      return read;
    }

    @Override
    public void cancel(Throwable reason) {
      CompletableFuture<?> read;
      synchronized (Cutter.this) {
        cancelled = reason;
        read = reading;
      }
      if (read != null) {
        read.completeExceptionally(reason);
      }
    }

    private void deliver(
        CompletableFuture<Optional<ByteBuffer>> read, int credit, @Nullable Throwable failure) {
      if (failure != null) {
        read.completeExceptionally(failure);
        return;
      }
      Optional<ByteBuffer> chunk;
      synchronized (Cutter.this) {
        if (cancelled != null || filled.isCompletedExceptionally()) {
          // The cancellation fails the read.
          return;
        }
        chunk = cut(credit);
      }
      read.complete(chunk);
    }

    private Optional<ByteBuffer> cut(int credit) {
      if (!held.hasRemaining()) {
        complete = ended;
        return Optional.empty();
      }
      int length = Math.min(credit, held.remaining());
      if (ahead < length) {
        int last = boundary.find(held.slice(held.position(), length), (int) ahead);
        complete = last != NOT_HERE;
        length = complete ? last + 1 : length;
      }
      ahead = Math.max(0, ahead - length);
      return Optional.of(ByteStreams.take(held, length));
    }
  }
}
