package dev.sluice.engine.internal.naming;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** A stream with a change to its metadata. */
public record Restamped(ByteStream stream, UnaryOperator<Metadata> change) implements ByteStream {
  @Override
  public Metadata metadata() {
    return change.apply(stream.metadata());
  }

  @Override
  public CompletableFuture<Metadata> settledMetadata() {
    return stream.settledMetadata().thenApply(change);
  }

  @Override
  public Optional<Stored> stored() {
    return stream.stored();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return stream.read(credit);
  }

  @Override
  public void cancel(Throwable reason) {
    stream.cancel(reason);
  }
}
