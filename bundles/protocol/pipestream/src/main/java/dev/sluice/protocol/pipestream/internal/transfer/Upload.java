package dev.sluice.protocol.pipestream.internal.transfer;

import static java.util.concurrent.CompletableFuture.supplyAsync;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bytes on their way to becoming entities: one entity, its entity chunks, or a parent with
 * children.
 */
public sealed interface Upload permits PayloadUpload, SequenceUpload, LateUpload {

  /** The most that goes in one entity stream, and so the size of an entity chunk. */
  int CHUNK_BYTES = 4 << 20;

  /** A payload that stays open while it is sent. */
  static Upload of(Metadata metadata, Payload payload, Providers providers) {
    return new PayloadUpload(Envelope.of(metadata), payload, providers);
  }

  /** A payload that is made from its entity's id. */
  static Upload of(Envelope envelope, LongFunction<HashedPayload> payload) {
    return new LateUpload(envelope, payload);
  }

  /** Reads a stream that is known to be small. Of any other it reads only the first chunk. */
  static CompletableFuture<Upload> of(ByteStream stream, Providers providers) {
    Metadata metadata = stream.metadata();
    if (metadata.length().orElse(Long.MAX_VALUE) <= CHUNK_BYTES) {
      return spooled(providers.spooler().create(), stream, providers);
    }
    return stream
        .read(ByteStream.CREDIT)
        .thenApply(
            first ->
                first.isEmpty()
                    ? of(metadata, Payload.of(ByteBuffer.allocate(0)), providers)
                    : new SequenceUpload(stream, first.get(), providers));
  }

  /** Reads a stream to its end, behind what a spool has. The upload takes the spool over. */
  static CompletableFuture<Upload> spooled(Spool spool, ByteStream stream, Providers providers) {
    Supplier<Upload> hash = () -> of(stream.metadata(), spool, providers);
    return ByteStreams.forEach(stream, chunk -> providers.append(spool, chunk))
        .thenCompose(
            unused ->
                spool.length() <= Limits.SMALL_PAYLOAD_BYTES
                    ? providers.withSpools(0, hash)
                    // The caller may be a link's thread, which sends the next stream as the last
                    // completes.
                    : supplyAsync(hash, providers.blocking()))
        .whenComplete(
            (upload, failure) -> {
              if (failure != null) {
                providers.release(spool);
              }
            });
  }

  /** Completes with the receiver's COMPLETE. */
  CompletableFuture<Outcome> send(Destination destination);

  /** Whether it can still be sent from its start. */
  boolean isRepeatable();

  /** Lets go of the bytes, and cancels their stream if the upload has failed for good. */
  void release(@Nullable Throwable failure);
}
