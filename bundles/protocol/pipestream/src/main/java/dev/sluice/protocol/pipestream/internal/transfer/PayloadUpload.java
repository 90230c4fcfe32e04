package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Payload;
import dev.sluice.protocol.pipestream.internal.session.Chunk;
import dev.sluice.protocol.pipestream.internal.session.Outgoing;
import dev.sluice.protocol.pipestream.internal.session.Toolkit;
import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends bytes that are all there as one entity, in chunks if there are many.
 *
 * @param first the first chunk, hashed beforehand so that sending may be done under a lock
 */
record PayloadUpload(Envelope envelope, Payload payload, Chunk first, Toolkit toolkit)
    implements Upload {
  PayloadUpload(Envelope envelope, Payload payload, Toolkit toolkit) {
    this(envelope, payload, Chunk.of(read(payload, 0), toolkit.sha256()), toolkit);
  }

  @Override
  public CompletableFuture<Outcome> send(Destination destination) {
    long total = (payload.length() + CHUNK_BYTES - 1) / CHUNK_BYTES;
    if (total <= 1) {
      return destination.send(envelope, first).done();
    }
    MessageDigest whole = toolkit.sha256();
    Outgoing entity =
        destination.send(
            envelope, first.asPartOfMore(new EntityHeader.ChunkInfo(total, 0, 0), null));
    var index = new AtomicLong();
    Supplier<CompletableFuture<Boolean>> sendNext =
        () ->
            Async.blocking(() -> chunk(index.incrementAndGet(), total, whole))
                .thenCompose(entity::sendMore)
                .thenApply(unused -> index.get() + 1 < total);
    Async.run(() -> first.buffers().forEach(buffer -> whole.update(buffer.duplicate())))
        .thenCompose(unused -> entity.written())
        .thenCompose(unused -> Async.repeat(sendNext))
        .exceptionally(
            failure -> {
              entity.abortSoon(failure);
              return null;
            });
    return entity.done();
  }

  @Override
  public boolean isRepeatable() {
    return true;
  }

  @Override
  public void release(@Nullable Throwable failure) {
    payload.close();
  }

  private Chunk chunk(long index, long total, MessageDigest whole) {
    long offset = index * CHUNK_BYTES;
    List<ByteBuffer> buffers = read(payload, offset);
    buffers.forEach(buffer -> whole.update(buffer.duplicate()));
    return Chunk.of(buffers, toolkit.sha256())
        .asPartOfMore(
            new EntityHeader.ChunkInfo(total, index, offset),
            index + 1 == total ? HexFormat.of().formatHex(whole.digest()) : null);
  }

  private static List<ByteBuffer> read(Payload payload, long offset) {
    var buffers = new ArrayList<ByteBuffer>(1);
    for (long at = offset, end = Math.min(payload.length(), offset + CHUNK_BYTES); at < end; ) {
      ByteBuffer next = payload.read(at, (int) (end - at));
      at += next.remaining();
      buffers.add(next);
    }
    return buffers;
  }
}
