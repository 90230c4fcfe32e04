package dev.sluice.api.stream;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A stream that knows where its bytes lie. */
record StoredStream(ByteStream bytes, Supplier<Optional<Stored>> place) implements ByteStream {
  @Override
  public Metadata metadata() {
    return bytes.metadata();
  }

  @Override
  public Optional<Stored> stored() {
    return place.get();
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
