package dev.sluice.api.stream;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A stream's bytes under other metadata. */
record Relabelled(Metadata metadata, ByteStream bytes) implements ByteStream {

  @Override
  public CompletableFuture<Metadata> settledMetadata() {
    return bytes.settledMetadata().thenApply(replaced -> metadata);
  }

  @Override
  public Optional<Stored> stored() {
    return bytes.stored();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return bytes.read(credit);
  }

  @Override
  public void cancel(Throwable reason) {
    bytes.cancel(reason);
  }
}
