package dev.sluice.api.stream;

import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes and reads streams. */
public final class ByteStreams {
  private static final CompletableFuture<Boolean> MORE = completedFuture(true);
  private static final CompletableFuture<Boolean> NO_MORE = completedFuture(false);

  /** Writes a stream's bytes with blocking calls. Returning completes it; throwing fails it. */
  @FunctionalInterface
  public interface Producer {
    void writeTo(OutputStream out) throws IOException;
  }

  private ByteStreams() {}

  /** A stream of bytes that the caller no longer changes. */
  public static ByteStream of(Metadata metadata, byte[] bytes) {
    return Payload.of(ByteBuffer.wrap(bytes)).open(metadata);
  }

  /** A stream of stored bytes, from a position to their end. */
  public static ByteStream of(Metadata metadata, Stored bytes, long start) {
    return of(metadata, bytes, start, bytes.length());
  }

  /** A stream of the stored bytes from {@code start} up to {@code end}. */
  public static ByteStream of(Metadata metadata, Stored bytes, long start, long end) {
    return new StoredRest(metadata, bytes, start, end);
  }

  /** The same stream, whose {@link ByteStream#stored} asks {@code place}. */
  public static ByteStream storedAt(ByteStream stream, Supplier<Optional<Stored>> place) {
    return new ForwardingStream(stream) {
      @Override
      public Optional<Stored> stored() {
        return place.get();
      }
    };
  }

  /** The same stream, with a change to its metadata that also holds once that has settled. */
  public static ByteStream restamp(ByteStream stream, UnaryOperator<Metadata> change) {
    return new ForwardingStream(stream) {
      @Override
      protected Metadata describe(Metadata given) {
        return change.apply(given);
      }
    };
  }

  /**
   * A stream written by blocking code, on a thread of its own. Writes wait while the reader is
   * behind, and throw once it has cancelled.
   *
   * @param onAbort told if the stream fails or is cancelled, to stop what feeds the producer
   */
  public static ByteStream produce(
      Metadata metadata, Producer producer, Consumer<Throwable> onAbort) {
    var pipe = new StreamPipe(metadata, ByteStream.CREDIT);
    pipe.cancelled().thenAccept(onAbort);
    Async.blocking(
            () -> {
              var out = new BufferedOutputStream(new PipeOutputStream(pipe), 32 * 1024);
              producer.writeTo(out);
              out.flush();
              return null;
            })
        .whenComplete(
            (unused, failure) -> {
              if (failure == null) {
                pipe.complete();
              } else {
                pipe.fail(failure);
                onAbort.accept(failure);
              }
            });
    return pipe.stream();
  }

  /**
   * Reads a stream with blocking calls. A failed stream throws a {@link StreamException}. Closing
   * does nothing: the caller still reads to the end or cancels.
   */
  public static InputStream asInputStream(ByteStream stream) {
    return new ChunkInputStream(stream);
  }

  /**
   * Reads a stream to its outcome, asking for each chunk once {@code action} has finished with the
   * one before. A failing action cancels the stream.
   */
  public static CompletableFuture<Void> forEach(
      ByteStream stream, Function<ByteBuffer, ? extends CompletableFuture<?>> action) {
    // What is there at once needs no futures, and a small stream is nothing else.
    CompletableFuture<Boolean> more;
    do {
      more = readInto(stream, action);
    } while (more == MORE);
    if (more == NO_MORE) {
      return completedFuture(null);
    }
    var pending = new AtomicReference<@Nullable CompletableFuture<Boolean>>(more);
    return Async.repeat(
            () -> requireNonNullElseGet(pending.getAndSet(null), () -> readInto(stream, action)))
        .whenComplete(cancelOnFailure(stream));
  }

  private static CompletableFuture<Boolean> readInto(
      ByteStream stream, Function<ByteBuffer, ? extends CompletableFuture<?>> action) {
    try {
      CompletableFuture<Optional<ByteBuffer>> read = stream.read(ByteStream.CREDIT);
      return hasSucceeded(read)
          ? pass(read.join(), action)
          : read.thenCompose(chunk -> pass(chunk, action));
    } catch (RuntimeException | Error e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static CompletableFuture<Boolean> pass(
      Optional<ByteBuffer> chunk, Function<ByteBuffer, ? extends CompletableFuture<?>> action) {
    if (chunk.isEmpty()) {
      return NO_MORE;
    }
    CompletableFuture<?> taken = action.apply(chunk.get());
    return hasSucceeded(taken) ? MORE : taken.thenApply(unused -> true);
  }

  private static boolean hasSucceeded(CompletableFuture<?> future) {
    return future.isDone() && !future.isCompletedExceptionally();
  }

  /**
   * For {@code whenComplete}, on work that has taken a stream over: cancels it if that work fails.
   */
  public static BiConsumer<@Nullable Object, @Nullable Throwable> cancelOnFailure(
      ByteStream stream) {
    return (result, failure) -> {
      if (failure != null) {
        stream.cancel(StreamException.unwrap(failure));
      }
    };
  }

  /** Reads a whole stream into memory, and fails if it holds more than {@code limit} bytes. */
  public static CompletableFuture<byte[]> readAll(ByteStream stream, int limit) {
    var all = new ByteArrayOutputStream();
    return forEach(
            stream,
            chunk -> {
              if (chunk.remaining() > limit - all.size()) {
                throw new StreamException(
                    "%s is longer than %d bytes".formatted(stream.metadata().name(), limit));
              }
              all.writeBytes(toArray(chunk));
              return completedFuture(null);
            })
        .thenApply(unused -> all.toByteArray());
  }

  /** A copy of the remaining bytes, which leaves the buffer's position alone. */
  public static byte[] toArray(ByteBuffer buffer) {
    var bytes = new byte[buffer.remaining()];
    buffer.get(buffer.position(), bytes);
    return bytes;
  }

  /** Cuts up to {@code credit} bytes off the front of {@code buffer}, without copying them. */
  public static ByteBuffer take(ByteBuffer buffer, int credit) {
    int length = Math.min(credit, buffer.remaining());
    ByteBuffer front = buffer.slice(buffer.position(), length);
    buffer.position(buffer.position() + length);
    return front;
  }
}
