package dev.sluice.protocol.pipestream.internal.session.shared;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * What a connection borrows from other bundles. It asks again at each use, so they can be swapped.
 *
 * @param protobuf empty while that codec is not installed
 * @param blocking where large payloads are hashed and spooled
 */
public record Providers(
    Supplier<Codec> cbor,
    Supplier<Optional<Codec>> protobuf,
    Crypto crypto,
    Spooler spooler,
    Counters counters,
    Executor blocking) {

  public MessageDigest sha256() {
    return crypto.create(Algorithm.SHA_256);
  }

  /** The caller may be a link's thread, so work that may touch a spool's file goes to another. */
  public <T> CompletableFuture<T> withSpools(long more, Supplier<T> work) {
    boolean inMemory =
        spooler.bytesOnDisk() == 0
            && spooler.bytesInMemory() + more + Limits.SMALL_PAYLOAD_BYTES
                <= spooler.memoryBudget();
    return inMemory ? completedFuture(work.get()) : supplyAsync(work, blocking);
  }

  /** Adds a chunk by that rule. */
  public CompletableFuture<Spool> append(Spool spool, ByteBuffer chunk) {
    return withSpools(
        chunk.remaining(),
        () -> {
          spool.append(chunk);
          return spool;
        });
  }

  /** Streams a whole payload by that rule. One that is in memory now stays there. */
  public ByteStream open(Payload payload, Metadata metadata) {
    ByteStream bytes = payload.open(metadata);
    return spooler.bytesOnDisk() == 0
        ? bytes
        : new ForwardingStream(bytes) {
          @Override
          public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
            return supplyAsync(() -> inner.read(credit), blocking).thenCompose(read -> read);
          }
        };
  }

  /** Closes a payload by that rule, since freeing a file's blocks takes time too. */
  public void release(Payload payload) {
    if (spooler.bytesOnDisk() == 0) {
      payload.close();
    } else {
      blocking.execute(payload::close);
    }
  }
}
