package dev.sluice.step.documents.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The text of a document, from a reader that is chosen once its first bytes are in. Its last line
 * is ended, so that a join cannot glue its last word to the next text's first.
 */
final class TextStream implements ByteStream {
  private final ByteStream document;
  private final Metadata metadata;
  private final Function<Peeked, ByteStream> reader;
  private volatile @Nullable ByteStream text;
  private volatile @Nullable Throwable cancelled;
  private boolean inLine;
  private boolean ended;

  TextStream(ByteStream document, Metadata metadata, Function<Peeked, ByteStream> reader) {
    this.document = document;
    this.metadata = metadata;
    this.reader = reader;
  }

  @Override
  public Metadata metadata() {
    return metadata;
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    if (ended) {
      return completedFuture(Optional.empty());
    }
    ByteStream chosen = text;
    return (chosen == null
            ? Peeked.of(document).thenCompose(peeked -> start(peeked).read(credit))
            : chosen.read(credit))
        .thenApply(this::endLine)
        .whenComplete(ByteStreams.cancelOnFailure(this));
  }

  @Override
  public void cancel(Throwable reason) {
    cancelled = reason;
    ByteStream chosen = text;
    (chosen == null ? document : chosen).cancel(reason);
  }

  private ByteStream start(Peeked peeked) {
    ByteStream chosen = reader.apply(peeked);
    text = chosen;
    Throwable reason = cancelled;
    if (reason != null) {
      chosen.cancel(reason);
    }
    return chosen;
  }

  private Optional<ByteBuffer> endLine(Optional<ByteBuffer> chunk) {
    if (chunk.isPresent()) {
      byte last = chunk.get().get(chunk.get().limit() - 1);
      inLine = last != '\n' && last != '\r';
      return chunk;
    }
    ended = true;
    // A passage goes on in the next one.
    return inLine && Origin.place(metadata).passage() == 0
        ? Optional.of(ByteBuffer.wrap(new byte[] {'\n'}))
        : chunk;
  }
}
