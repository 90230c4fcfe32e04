package dev.sluice.connector.file.internal;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamPipe;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/**
 * Copies a stream to a blocking output. It reads ahead while it writes, and takes a thread once for
 * all the chunks that are waiting, not once for each.
 */
final class Copy {
  private static final int READ_AHEAD = 4 * ByteStream.CREDIT;
  private static final int GATHER = 64 * 1024;

  private final ByteStream chunks;
  private final OutputStream out;
  private final Closeable atEnd;
  private byte[] transfer = new byte[0];
  private CompletableFuture<Optional<ByteBuffer>> next;
  private int gathered;

  private Copy(ByteStream chunks, OutputStream out, Closeable atEnd) {
    this.atEnd = atEnd;
    this.chunks = chunks;
    this.out = out;
    this.next = chunks.read(ByteStream.CREDIT);
  }

  /** Completes once the stream has, and all of it is written. No write is under way by then. */
  static CompletableFuture<Void> all(ByteStream stream, OutputStream out, String label) {
    return all(stream, out, label, () -> {});
  }

  /** The same, and the thread that has written the last byte goes on to {@code atEnd}. */
  static CompletableFuture<Void> all(
      ByteStream stream, OutputStream out, String label, Closeable atEnd) {
    var pipe = new StreamPipe(stream.metadata(), READ_AHEAD);
    var copy = new Copy(pipe.stream(), out, atEnd);
    CompletableFuture<Void> written =
        Async.repeat(() -> copy.next.thenCompose(unused -> attempt(label, copy::writeWhatIsThere)));
    ByteStreams.forEach(stream, pipe::write)
        .whenComplete(
            (unused, failure) -> {
              if (failure == null) {
                pipe.complete();
              } else {
                pipe.fail(failure);
              }
            });
    return written.whenComplete(
        (unused, failure) -> {
          if (failure != null) {
            pipe.stream().cancel(failure);
          }
        });
  }

  /** Runs a blocking step of writing to {@code label}, and names that in a failure. */
  static <T> CompletableFuture<T> attempt(String label, Callable<T> step) {
    return Async.blocking(step)
        .exceptionallyCompose(failure -> failedFuture(FileErrors.writing(label, failure)));
  }

  /** Tells whether more is to come. */
  private boolean writeWhatIsThere() throws IOException {
    while (next.isDone() && !next.isCompletedExceptionally()) {
      Optional<ByteBuffer> chunk = next.join();
      if (chunk.isEmpty()) {
        flush();
        atEnd.close();
        return false;
      }
      write(chunk.get());
      next = chunks.read(ByteStream.CREDIT);
    }
    flush();
    return true;
  }

  private void write(ByteBuffer chunk) throws IOException {
    if (chunk.hasArray() && chunk.remaining() >= GATHER) {
      flush();
      out.write(chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
      return;
    }
    while (chunk.hasRemaining()) {
      int count = Math.min(chunk.remaining(), GATHER - gathered);
      if (transfer.length < gathered + count) {
        // Most files are small, and need no room for more than themselves.
        transfer = Arrays.copyOf(transfer, transfer.length == 0 ? count : GATHER);
      }
      chunk.get(transfer, gathered, count);
      gathered += count;
      if (gathered == GATHER) {
        flush();
      }
    }
  }

  private void flush() throws IOException {
    if (gathered > 0) {
      out.write(transfer, 0, gathered);
      gathered = 0;
    }
  }
}
