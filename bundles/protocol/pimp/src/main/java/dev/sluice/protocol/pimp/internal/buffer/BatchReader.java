package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JsonSlicer;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Reads and checks the chunks of one write, as its body comes in. */
final class BatchReader {
  private static final int MAX_CHUNKS = 10_000;
  private static final int MAX_ERROR_LENGTH = 16 * 1024;

  /** Room for the longest value with every byte written as a six-character escape. */
  private static final int MAX_CHUNK_JSON = 7 * Envelope.MAX_VALUE_BYTES;

  private final Wire wire;
  private final UUID job;
  private final long limit;
  private final Allowance.Share memory;
  private final JsonSlicer slicer = JsonSlicer.chunks(MAX_CHUNK_JSON);
  private final List<Envelope> chunks = new ArrayList<>();
  private long length;

  BatchReader(Wire wire, UUID job, long limit, Allowance.Share memory) {
    this.wire = wire;
    this.job = job;
    this.limit = limit;
    this.memory = memory;
  }

  CompletableFuture<List<Envelope>> read(ByteStream body) {
    return Async.attempt(
            () -> {
              requireWithinLimit(body.metadata().length().orElse(0));
              return ByteStreams.forEach(body, this::take);
            })
        .thenApply(
            unused -> {
              wire.checkBatch(slicer);
              if (chunks.isEmpty()) {
                throw new HttpException(400, "a write needs one chunk at least");
              }
              return chunks;
            });
  }

  private CompletableFuture<Void> take(ByteBuffer bytes) {
    length += bytes.remaining();
    requireWithinLimit(length);
    memory.cover(length);
    for (byte[] json : slicer.feed(bytes)) {
      chunks.add(checked(wire.envelope(job, json)));
    }
    return completedFuture(null);
  }

  private Envelope checked(Envelope chunk) {
    if (chunks.size() == MAX_CHUNKS) {
      throw new HttpException(413, "a write may have " + MAX_CHUNKS + " chunks");
    }
    if (chunk.valueBytes() > Envelope.MAX_VALUE_BYTES) {
      throw new HttpException(413, "a value may take " + Envelope.MAX_VALUE_BYTES + " bytes");
    }
    if (chunk.error() != null && chunk.error().length() > MAX_ERROR_LENGTH) {
      throw new HttpException(413, "an error may have " + MAX_ERROR_LENGTH + " characters");
    }
    if (chunk.error() != null && !chunk.done()) {
      throw new HttpException(400, "a chunk with an error must be done");
    }
    return chunk;
  }

  private void requireWithinLimit(long bytes) {
    if (bytes > limit) {
      throw new HttpException(413, "a write may take " + limit + " bytes (max-body)");
    }
  }
}
