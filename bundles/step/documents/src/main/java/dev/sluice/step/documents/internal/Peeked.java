package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A stream whose first bytes have been looked at, from its start. */
final class Peeked implements ByteStream {
  private static final int ENOUGH = 4096;

  private final ByteStream input;
  private final ByteArrayOutputStream seen = new ByteArrayOutputStream();
  private ByteBuffer unread = ByteBuffer.allocate(0);
  private boolean whole;
  private volatile @Nullable Throwable cancelled;

  private Peeked(ByteStream input) {
    this.input = input;
  }

  static CompletableFuture<Peeked> of(ByteStream input) {
    var peeked = new Peeked(input);
    return Async.repeat(() -> input.read(ENOUGH - peeked.seen.size()).thenApply(peeked::hold))
        .thenApply(unused -> peeked);
  }

  DocumentType type() {
    return DocumentType.of(seen.toString(ISO_8859_1), metadata());
  }

  @Override
  public Metadata metadata() {
    return input.metadata();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    Throwable reason = cancelled;
    if (reason != null) {
      return failedFuture(reason);
    }
    if (unread.hasRemaining()) {
      return completedFuture(Optional.of(ByteStreams.take(unread, credit)));
    }
    return whole ? completedFuture(Optional.empty()) : input.read(credit);
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled = reason;
    input.cancel(reason);
  }

  /** Returns whether to read on. A live stream is not kept waiting for more than a line. */
  private boolean hold(Optional<ByteBuffer> chunk) {
    whole = chunk.isEmpty();
    chunk.ifPresent(more -> seen.writeBytes(ByteStreams.toArray(more)));
    unread = ByteBuffer.wrap(seen.toByteArray());
    return !whole && seen.size() < ENOUGH && !(metadata().isLive() && hasPlainLine());
  }

  private boolean hasPlainLine() {
    String start = seen.toString(ISO_8859_1).stripLeading();
    return start.contains("\n") && !start.startsWith("<");
  }
}
