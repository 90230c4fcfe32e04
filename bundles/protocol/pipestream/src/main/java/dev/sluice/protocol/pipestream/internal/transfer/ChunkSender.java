package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.WholeChecksum;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/**
 * Sends one entity of known length in entity chunks (6.8.2.2), each once the one before is written.
 */
final class ChunkSender {
  private final long total;
  private final Providers providers;
  private final Destination destination;
  private final WholeChecksum whole;
  private long index;

  ChunkSender(long length, Destination destination) {
    this.total = (length + Upload.CHUNK_BYTES - 1) / Upload.CHUNK_BYTES;
    this.providers = destination.connection().providers();
    this.destination = destination;
    this.whole = destination.connection().newWholeChecksum();
  }

  /** Sends {@code first}, and then what {@code reader} gives for the offset of each later chunk. */
  CompletableFuture<Outcome> send(
      Envelope envelope,
      HashedPayload first,
      LongFunction<CompletableFuture<List<ByteBuffer>>> reader) {
    SentEntity entity =
        destination.send(envelope, first.asChunk(new EntityHeader.ChunkInfo(total, 0, 0), null));
    Supplier<CompletableFuture<Boolean>> sendNext =
        () ->
            reader
                .apply(++index * Upload.CHUNK_BYTES)
                .thenCompose(buffers -> Async.blocking(() -> next(buffers)))
                .thenCompose(entity::sendMore)
                .thenApply(unused -> index + 1 < total);
    Async.run(() -> addToWhole(first))
        .thenCompose(unused -> entity.written())
        .thenCompose(unused -> Async.repeat(sendNext))
        .exceptionally(
            failure -> {
              entity.abortSoon(failure);
              return null;
            });
    return entity.done();
  }

  private HashedPayload next(List<ByteBuffer> buffers) {
    HashedPayload chunk = HashedPayload.of(buffers, providers.sha256());
    addToWhole(chunk);
    return chunk.asChunk(
        new EntityHeader.ChunkInfo(total, index, index * Upload.CHUNK_BYTES),
        index + 1 == total ? whole.hex() : null);
  }

  private void addToWhole(HashedPayload chunk) {
    chunk.buffers().forEach(whole::addBytes);
    whole.endChunk(chunk.checksum());
  }
}
