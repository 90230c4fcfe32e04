package dev.sluice.step.documents.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.stream.DerivedStream;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * The text of a document, from a reader that is chosen once its first bytes are in. Its last line
 * is ended, so that a join cannot glue its last word to the next text's first.
 */
final class TextStream extends DerivedStream {
  private boolean inLine;
  private boolean ended;

  TextStream(ByteStream document, Metadata metadata, Function<Head, ByteStream> reader) {
    super(Head.choose(document, metadata, DocumentType::isClear, reader), metadata);
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    if (ended) {
      return completedFuture(Optional.empty());
    }
    return inner
        .read(credit)
        .thenApply(this::endLine)
        .whenComplete(ByteStreams.cancelOnFailure(this));
  }

  private Optional<ByteBuffer> endLine(Optional<ByteBuffer> chunk) {
    if (chunk.isPresent()) {
      byte last = chunk.get().get(chunk.get().limit() - 1);
      inLine = last != '\n' && last != '\r';
      return chunk;
    }
    ended = true;
    // A passage goes on in the next one.
    return inLine && Origin.place(metadata()).passage() == 0
        ? Optional.of(ByteBuffer.wrap(new byte[] {'\n'}))
        : chunk;
  }
}
