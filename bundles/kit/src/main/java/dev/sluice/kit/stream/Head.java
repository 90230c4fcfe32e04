package dev.sluice.kit.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Looks at a stream's first bytes, and is then that stream from its start. */
public final class Head extends ForwardingStream {
  /** How much is enough to tell the form of any text. */
  public static final int SAMPLE = 64 * 1024;

  private static final Duration PATIENCE = Duration.ofMillis(200);

  private ByteBuffer bytes = ByteBuffer.allocate(0);
  private @Nullable CompletableFuture<Optional<ByteBuffer>> pending;
  private @Nullable CompletableFuture<Void> patience;
  private boolean whole;
  private volatile @Nullable Throwable cancelled;

  private Head(ByteStream input) {
    super(input);
  }

  /** Reads until there is {@code enough}, or the stream has completed. */
  public static CompletableFuture<Head> of(ByteStream input, Predicate<Head> enough) {
    var head = new Head(input);
    return Async.repeat(() -> head.grow().thenApply(unused -> !head.whole && !enough.test(head)))
        .thenApply(unused -> head);
  }

  /** A stream whose bytes depend on the head of another. Nothing is read until it is. */
  public static ByteStream choose(
      ByteStream input,
      Metadata metadata,
      Predicate<Head> enough,
      Function<Head, ByteStream> choice) {
    return new DerivedStream(input, metadata) {
      private final CompletableFuture<ByteStream> chosen = new CompletableFuture<>();
      private boolean begun;

      @Override
      public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
        if (!begun && !chosen.isDone()) {
          begun = true;
          of(inner, enough)
              .thenApply(choice)
              .thenAccept(this::take)
              .whenComplete(ByteStreams.cancelOnFailure(this));
        }
        return chosen.thenCompose(stream -> stream.read(credit));
      }

      @Override
      public void cancel(Throwable reason) {
        if (chosen.completeExceptionally(reason)) {
          inner.cancel(reason);
        } else {
          chosen.thenAccept(stream -> stream.cancel(reason));
        }
      }

      private void take(ByteStream stream) {
        if (!chosen.complete(stream)) {
          chosen.whenComplete(ByteStreams.cancelOnFailure(stream));
        }
      }
    };
  }

  /** The bytes read so far, from index 0. */
  public ByteBuffer bytes() {
    return bytes.slice();
  }

  /** Whether these are all the bytes there are. */
  public boolean isWhole() {
    return whole;
  }

  /** Whether a live stream has kept its reader waiting, so that a guess is better than more. */
  public boolean isSlow() {
    return patience != null && patience.isDone();
  }

  /** Drops bytes from the start. */
  public Head skip(int count) {
    bytes.position(bytes.position() + count);
    return this;
  }

  @Override
  public Optional<Stored> stored() {
    return Optional.empty();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    Throwable reason = cancelled;
    if (reason != null) {
      return failedFuture(reason);
    }
    if (bytes.hasRemaining()) {
      return completedFuture(Optional.of(ByteStreams.take(bytes, credit)));
    }
    if (pending != null) {
      return pending.thenAccept(this::hold).thenCompose(unused -> read(credit));
    }
    return whole ? completedFuture(Optional.empty()) : inner.read(credit);
  }

  @Override
  public void cancel(Throwable reason) {
    if (cancelled == null) {
      cancelled = reason;
    }
    inner.cancel(reason);
  }

  private CompletableFuture<?> grow() {
    CompletableFuture<Optional<ByteBuffer>> read = pending == null ? inner.read(CREDIT) : pending;
    pending = read;
    if (read.isDone() || !bytes.hasRemaining() || !metadata().isLive() || isSlow()) {
      return read.thenAccept(this::hold);
    }
    if (patience == null) {
      patience = Async.after(PATIENCE);
    }
    return CompletableFuture.anyOf(read, patience);
  }

  private void hold(Optional<ByteBuffer> chunk) {
    pending = null;
    whole = chunk.isEmpty();
    chunk.ifPresent(
        more ->
            bytes =
                bytes.hasRemaining()
                    ? ByteBuffer.allocate(bytes.remaining() + more.remaining())
                        .put(bytes)
                        .put(more)
                        .flip()
                    : more.slice());
  }
}
