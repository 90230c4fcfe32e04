package dev.sluice.step.documents.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omitting;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.stream.Head;
import dev.sluice.kit.stream.LateStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/**
 * The text of a document, from a reader that is chosen once its first bytes are in. Its last line
 * is ended, so that a join cannot glue its last word to the next text's first.
 */
final class TextStream extends LateStream implements Omitting {
  private final AtomicReference<Omitting> reading;
  private boolean inLine;
  private boolean ended;

  private TextStream(
      ByteStream document,
      Metadata metadata,
      Function<Head, ByteStream> reader,
      AtomicReference<Omitting> reading) {
    super(
        document,
        metadata,
        () ->
            Head.of(document, DocumentType::isClear)
                .thenApply(reader)
                .thenApply(
                    text -> {
                      if (text instanceof Omitting omitting) {
                        reading.set(omitting);
                      }
                      return ByteStreams.restamp(text, found -> titled(metadata, found));
                    }));
    this.reading = reading;
  }

  static TextStream of(ByteStream document, Metadata metadata, Function<Head, ByteStream> reader) {
    return new TextStream(document, metadata, reader, new AtomicReference<>(List::of));
  }

  private static Metadata titled(Metadata text, Metadata found) {
    return Attribute.TITLE.of(found).map(title -> Attribute.TITLE.set(text, title)).orElse(text);
  }

  @Override
  public List<Omission> omissions() {
    return requireNonNull(reading.get()).omissions();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    if (ended) {
      return completedFuture(Optional.empty());
    }
    return super.read(credit)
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
