package dev.sluice.connector.http.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream in pieces that are as long as can be had without waiting. A reader that pays by
 * the piece, as a store does, then catches up when it has fallen behind.
 */
final class Gathering {
  private final ByteStream stream;

  /** A read that was begun to see whether it would wait. */
  private @Nullable CompletableFuture<Optional<ByteBuffer>> ahead;

  Gathering(ByteStream stream) {
    this.stream = stream;
  }

  CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return next(credit).thenApply(first -> first.map(bytes -> gather(bytes, credit)));
  }

  private CompletableFuture<Optional<ByteBuffer>> next(int credit) {
    CompletableFuture<Optional<ByteBuffer>> next = ahead == null ? stream.read(credit) : ahead;
    ahead = null;
    return next;
  }

  private ByteBuffer gather(ByteBuffer first, int credit) {
    var pieces = new ArrayList<ByteBuffer>();
    int room = credit;
    for (ByteBuffer piece = first; ; ) {
      ByteBuffer front = ByteStreams.take(piece, room);
      room -= front.remaining();
      pieces.add(front);
      CompletableFuture<Optional<ByteBuffer>> next =
          piece.hasRemaining()
              ? completedFuture(Optional.of(piece))
              : room > 0 ? stream.read(room) : null;
      if (next == null
          || room == 0
          || !next.isDone()
          || next.isCompletedExceptionally()
          || next.join().isEmpty()) {
        ahead = next;
        break;
      }
      piece = next.join().orElseThrow();
    }
    if (pieces.size() == 1) {
      return pieces.get(0);
    }
    ByteBuffer all = ByteBuffer.allocate(credit - room);
    pieces.forEach(all::put);
    return all.flip();
  }
}
