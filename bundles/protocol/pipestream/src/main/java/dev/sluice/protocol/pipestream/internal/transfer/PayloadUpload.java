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

/** Sends bytes that are all there as one entity, in chunks if there are many. */
record PayloadUpload(Envelope envelope, Payload payload, Toolkit toolkit) implements Upload {

  @Override
  public CompletableFuture<Outcome> send(Destination destination) {
    long total = (payload.length() + CHUNK_BYTES - 1) / CHUNK_BYTES;
    if (total <= 1) {
      return destination.send(envelope, Chunk.of(read(0), toolkit.sha256())).done();
    }
    MessageDigest whole = toolkit.sha256();
    Outgoing entity = destination.send(envelope, chunk(0, total, whole));
    var index = new AtomicLong();
    Supplier<CompletableFuture<Boolean>> sendNext =
        () ->
            Async.blocking(() -> chunk(index.incrementAndGet(), total, whole))
                .thenCompose(entity::sendMore)
                .thenApply(unused -> index.get() + 1 < total);
    entity
        .written()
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
    List<ByteBuffer> buffers = read(offset);
    buffers.forEach(buffer -> whole.update(buffer.duplicate()));
    return Chunk.of(buffers, toolkit.sha256())
        .asPartOfMore(
            new EntityHeader.ChunkInfo(total, index, offset),
            index + 1 == total ? HexFormat.of().formatHex(whole.digest()) : null);
  }

  private List<ByteBuffer> read(long offset) {
    var buffers = new ArrayList<ByteBuffer>(1);
    for (long at = offset, end = Math.min(payload.length(), offset + CHUNK_BYTES); at < end; ) {
      ByteBuffer next = payload.read(at, (int) (end - at));
      at += next.remaining();
      buffers.add(next);
    }
    return buffers;
  }
}
