package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Payload;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Sends bytes that are all there as one entity, in entity chunks if there are many.
 *
 * @param first the first chunk, hashed beforehand so that sending may be done under a lock
 */
record PayloadUpload(Envelope envelope, Payload payload, HashedPayload first, Providers providers)
    implements Upload {
  PayloadUpload(Envelope envelope, Payload payload, Providers providers) {
    this(envelope, payload, HashedPayload.of(read(payload, 0), providers.sha256()), providers);
  }

  @Override
  public CompletableFuture<Outcome> send(Destination destination) {
    return payload.length() <= CHUNK_BYTES
        ? destination.send(envelope, first).done()
        : new ChunkSender(payload.length(), destination)
            .send(envelope, first, offset -> Async.blocking(() -> read(payload, offset)));
  }

  @Override
  public boolean isRepeatable() {
    return true;
  }

  @Override
  public void release(@Nullable Throwable failure) {
    providers.release(payload);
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
