package dev.sluice.api.stream;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Turns a producer that pushes into a {@link ByteStream} that is pulled, through a bounded buffer.
 * Safe for any threads.
 */
public final class StreamPipe {
  private final Metadata metadata;
  private final long capacity;
  private final Deque<ByteBuffer> chunks = new ArrayDeque<>();
  private final CompletableFuture<Throwable> cancelled = new CompletableFuture<>();
  private final ByteStream stream = new Reader();
  private long buffered;
  private boolean completed;
  private @Nullable Throwable failure;
  private @Nullable CompletableFuture<Void> room;
  private @Nullable CompletableFuture<Optional<ByteBuffer>> read;
  private int credit;

  /** A pipe whose writer is asked to wait while {@code capacity} bytes or more lie unread. */
  public StreamPipe(Metadata metadata, long capacity) {
    this.metadata = metadata;
    this.capacity = capacity;
  }

  /** The reading end. */
  public ByteStream stream() {
    return stream;
  }

  /**
   * Hands over a chunk, whose bytes the caller no longer changes.
   *
   * @return completes when there is room for the next; fails once the stream has failed
   */
  public CompletableFuture<Void> write(ByteBuffer chunk) {
    CompletableFuture<Void> accepted;
    synchronized (this) {
      if (failure != null) {
        return failedFuture(failure);
      }
      if (completed) {
        throw new IllegalStateException("write after complete");
      }
      if (chunk.hasRemaining()) {
        chunks.add(chunk);
        buffered += chunk.remaining();
      }
      if (room == null) {
        room = new CompletableFuture<>();
      }
      accepted = room;
    }
    advance();
    return accepted;
  }

  /** Completes the stream once what was written has been read. */
  public void complete() {
    synchronized (this) {
      completed = true;
    }
    advance();
  }

  /** Fails the stream at once, dropping what is unread. Does nothing after {@link #complete}. */
  public void fail(Throwable reason) {
    synchronized (this) {
      if (completed) {
        return;
      }
      discard(reason);
    }
    advance();
  }

  /** Gives the reader's reason if it cancels, so that the producer can stop. */
  public CompletableFuture<Throwable> cancelled() {
    return cancelled;
  }

  private void discard(Throwable reason) {
    if (failure == null) {
      failure = StreamException.unwrap(reason);
      chunks.clear();
      buffered = 0;
    }
  }

  /** Settles the waiting reader and writer, outside the lock. */
  private void advance() {
    CompletableFuture<Optional<ByteBuffer>> reader = null;
    CompletableFuture<Void> writer = null;
    Optional<ByteBuffer> chunk = Optional.empty();
    Throwable reason;
    synchronized (this) {
      reason = failure;
      if (read != null && (reason != null || completed || !chunks.isEmpty())) {
        reader = read;
        read = null;
        chunk = chunks.isEmpty() ? chunk : Optional.of(take());
      }
      if (buffered < capacity) {
        writer = room;
        room = null;
      }
    }
    settle(reader, chunk, reason);
    settle(writer, null, reason);
  }

  private ByteBuffer take() {
    ByteBuffer chunk = ByteStreams.take(chunks.element(), credit);
    if (!chunks.element().hasRemaining()) {
      chunks.remove();
    }
    buffered -= chunk.remaining();
    return chunk;
  }

  private static <T> void settle(
      @Nullable CompletableFuture<T> future, @Nullable T value, @Nullable Throwable reason) {
    if (future != null && reason != null) {
      future.completeExceptionally(reason);
    } else if (future != null) {
      future.complete(value);
    }
  }

  private final class Reader implements ByteStream {
    @Override
    public Metadata metadata() {
      return metadata;
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int bytes) {
      var next = new CompletableFuture<Optional<ByteBuffer>>();
      synchronized (StreamPipe.this) {
        read = next;
        credit = bytes;
      }
      advance();
      return next;
    }

    @Override
    public void cancel(Throwable reason) {
      synchronized (StreamPipe.this) {
        discard(reason);
      }
      advance();
      cancelled.complete(reason);
    }
  }
}
