package dev.sluice.step.documents.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Parts that a library finds with blocking calls. One thread at a time is inside it. */
final class BlockingParts implements Parts {

  /** A part, whose bytes can be written until the next is asked for. */
  record Part(Metadata metadata, ByteStreams.Producer bytes) {
    static Part of(Metadata metadata, Payload bytes) {
      return new Part(
          metadata, out -> ByteStreams.asInputStream(bytes.open(metadata)).transferTo(out));
    }
  }

  /** Walks through a container. */
  interface Cursor extends Closeable {
    Optional<Part> next() throws IOException;

    /** What it has passed over. It is asked after the last part. */
    default List<Omission> omissions() {
      return List.of();
    }

    @Override
    default void close() throws IOException {}
  }

  private final ByteStream input;
  private final Callable<Cursor> opener;
  private @Nullable Cursor cursor;
  private long position;
  private boolean ended;
  private volatile List<Omission> omissions = List.of();
  private volatile @Nullable ByteStream current;

  BlockingParts(ByteStream input, Callable<Cursor> opener) {
    this.input = input;
    this.opener = opener;
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    return Async.blocking(this::advance)
        .whenComplete(
            (part, failure) -> {
              if (failure != null) {
                cancel(failure);
              }
            });
  }

  @Override
  public List<Omission> omissions() {
    return omissions;
  }

  @Override
  public void cancel(Throwable reason) {
    input.cancel(reason);
    ByteStream part = current;
    if (part != null) {
      part.cancel(reason);
    }
    Async.blocking(this::end);
  }

  private synchronized Optional<ByteStream> advance() throws Exception {
    if (ended) {
      throw new CancelledException("the split was given up");
    }
    if (cursor == null) {
      cursor = opener.call();
    }
    long number = ++position;
    Optional<Part> next = cursor.next();
    if (next.isEmpty()) {
      omissions = cursor.omissions();
      return end();
    }
    current =
        ByteStreams.produce(
            next.get().metadata(), out -> write(number, next.get(), out), failure -> {});
    return Optional.of(current);
  }

  private synchronized void write(long number, Part part, OutputStream out) throws IOException {
    // A part that was cancelled early may get its thread only after the cursor has moved on.
    if (ended || number != position) {
      throw new CancelledException("the part was given up");
    }
    part.bytes().writeTo(out);
  }

  private synchronized Optional<ByteStream> end() throws IOException {
    if (!ended) {
      ended = true;
      if (cursor != null) {
        cursor.close();
      }
    }
    return Optional.empty();
  }
}
