package dev.sluice.engine.internal;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;

/** A stream that counts its bytes, and is read through {@code reader}. */
record Metered(
    ByteStream stream,
    AtomicLong count,
    IntFunction<CompletableFuture<Optional<ByteBuffer>>> reader)
    implements ByteStream {

  @Override
  public Metadata metadata() {
    return stream.metadata();
  }

  @Override
  public CompletableFuture<Metadata> settledMetadata() {
    return stream.settledMetadata();
  }

  @Override
  public Optional<Stored> stored() {
    return stream.stored();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return reader
        .apply(credit)
        .thenApply(
            chunk -> {
              chunk.ifPresent(bytes -> count.addAndGet(bytes.remaining()));
              return chunk;
            });
  }

  @Override
  public void cancel(Throwable reason) {
    stream.cancel(reason);
  }
}
