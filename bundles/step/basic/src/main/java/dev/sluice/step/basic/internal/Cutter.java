package dev.sluice.step.basic.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Parts that are live views of one input. Its lock guards its parts too, and is never held while a
 * future completes.
 */
final class Cutter implements Parts {
  private final ByteStream input;
  private final Metadata metadata;
  private final ByteBuffer header;
  private final Optional<Duration> patience;
  private final Cutting cutting;
  private CompletableFuture<Void> filled = completedFuture(null);
  private @Nullable Throwable failure;
  private @Nullable Part current;

  Cutter(ByteStream input, Metadata ofParts, PartLimits limits, Boundary boundary) {
    this(input, ofParts, limits, boundary, ByteBuffer.allocate(0));
  }

  /** Each part starts with {@code header}. */
  Cutter(
      ByteStream input, Metadata ofParts, PartLimits limits, Boundary boundary, ByteBuffer header) {
    this.input = input;
    this.metadata =
        header.hasRemaining()
            ? Attribute.HEADER.set(ofParts.withoutLength(), (long) header.remaining())
            : ofParts.withoutLength();
    this.header = header;
    this.patience = limits.patience().filter(wait -> ofParts.isLive());
    this.cutting = new Cutting(limits, boundary, patience.isPresent());
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    return Async.attempt(
        () ->
            isBetweenParts()
                ? completedFuture(startPart())
                : Async.repeat(() -> fill().thenApply(unused -> !isBetweenParts()))
                    .thenApply(unused -> startPart()));
  }

  @Override
  public void cancel(Throwable reason) {
    Part part;
    synchronized (this) {
      failure = failure == null ? reason : failure;
      part = current;
    }
    input.cancel(reason);
    if (part != null) {
      part.cancel(reason);
    }
  }

  /** Completes once there is more input, or its end. A part that has ended may have asked first. */
  private CompletableFuture<Void> fill() {
    CompletableFuture<Void> mine;
    synchronized (this) {
      if (!filled.isDone() || filled.isCompletedExceptionally() || cutting.hasEnded()) {
        return filled;
      }
      mine = new CompletableFuture<>();
      filled = mine;
    }
    Async.attempt(() -> input.read(ByteStream.CREDIT))
        .thenAccept(this::add)
        .whenComplete(
            (unused, cause) -> {
              if (cause == null) {
                mine.complete(null);
              } else {
                mine.completeExceptionally(StreamException.unwrap(cause));
              }
            });
    return mine;
  }

  private synchronized void add(Optional<ByteBuffer> chunk) {
    cutting.add(chunk);
  }

  /** Drops what a cancelled part left, and tells whether it is known if another part follows. */
  private synchronized boolean isBetweenParts() {
    requireIntact();
    while (current != null && cutting.take(Integer.MAX_VALUE).hasRemaining()) {
      requireIntact();
    }
    return (current == null || cutting.isFull()) && (cutting.hasBytes() || cutting.hasEnded());
  }

  private synchronized Optional<ByteStream> startPart() {
    if (current != null && !cutting.hasBytes()) {
      return Optional.empty();
    }
    cutting.beginPart();
    current = new Part();
    return Optional.of(current);
  }

  private void requireIntact() {
    if (failure != null) {
      throw new CompletionException(failure);
    }
  }

  private final class Part implements ByteStream {
    private final ByteBuffer unreadHeader = header.slice();
    private final long began = patience.isPresent() ? System.nanoTime() : 0;
    private @Nullable CompletableFuture<Void> due;
    private boolean complete;
    private @Nullable Throwable cancelled;
    private @Nullable CompletableFuture<Optional<ByteBuffer>> reading;

    @Override
    public Metadata metadata() {
      return metadata;
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
      try {
        synchronized (Cutter.this) {
          ByteBuffer chunk = cancelled == null ? take(credit) : null;
          if (chunk != null && (chunk.hasRemaining() || complete)) {
            return completedFuture(chunk.hasRemaining() ? Optional.of(chunk) : Optional.empty());
          }
        }
      } catch (StreamException malformed) {
        return failedFuture(malformed);
      }
      var read = new CompletableFuture<Optional<ByteBuffer>>();
      Async.repeat(() -> serve(read, credit))
          .exceptionally(
              cause -> {
                read.completeExceptionally(cause);
                return null;
              });
      return read;
    }

    @Override
    public void cancel(Throwable reason) {
      CompletableFuture<?> read;
      synchronized (Cutter.this) {
        cancelled = cancelled == null ? reason : cancelled;
        read = reading;
      }
      if (read != null) {
        read.completeExceptionally(reason);
      }
    }

    /** Completes the read, or else yields true once it is worth another try. */
    private CompletableFuture<Boolean> serve(
        CompletableFuture<Optional<ByteBuffer>> read, int credit) {
      ByteBuffer chunk;
      boolean mayEndEarly;
      synchronized (Cutter.this) {
        if (cancelled != null) {
          return failedFuture(cancelled);
        }
        reading = read;
        chunk = take(credit);
        mayEndEarly = cutting.mayEndEarly();
      }
      if (chunk.hasRemaining() || complete) {
        read.complete(chunk.hasRemaining() ? Optional.of(chunk) : Optional.empty());
        return completedFuture(false);
      }
      CompletableFuture<Void> more = fill();
      return (mayEndEarly && !more.isDone() ? CompletableFuture.anyOf(more, due()) : more)
          .thenApply(unused -> true);
    }

    private ByteBuffer take(int credit) {
      if (unreadHeader.hasRemaining() || complete) {
        return ByteStreams.take(unreadHeader, credit);
      }
      try {
        ByteBuffer chunk = cutting.take(credit);
        if (!chunk.hasRemaining() && due != null && due.isDone() && cutting.mayEndEarly()) {
          cutting.endEarly();
        }
        complete = !chunk.hasRemaining() && cutting.isFull();
        return chunk;
      } catch (StreamException malformed) {
        // Nothing after it can be cut, so it is not this part's failure alone.
        failure = malformed;
        throw malformed;
      }
    }

    private CompletableFuture<Void> due() {
      if (due == null) {
        due = Async.after(patience.orElseThrow().minusNanos(System.nanoTime() - began));
      }
      return due;
    }
  }
}
