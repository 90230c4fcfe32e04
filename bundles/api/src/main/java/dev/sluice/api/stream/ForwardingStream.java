package dev.sluice.api.stream;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * The base of a wrapper that leaves a stream's bytes as they are. The engine may read them where
 * they are {@link #stored} instead, so a wrapper that must see them overrides that too.
 */
@ConsumerType
public abstract class ForwardingStream implements ByteStream {
  protected final ByteStream inner;

  protected ForwardingStream(ByteStream inner) {
    this.inner = inner;
  }

  /** What the wrapper makes of the inner stream's metadata, settled or not. */
  protected Metadata describe(Metadata given) {
    return given;
  }

  @Override
  public Metadata metadata() {
    return describe(inner.metadata());
  }

  @Override
  public CompletableFuture<Metadata> settledMetadata() {
    return inner.settledMetadata().thenApply(this::describe);
  }

  @Override
  public Optional<Stored> stored() {
    return inner.stored();
  }

  @Override
  public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
    return inner.read(credit);
  }

  @Override
  public void cancel(Throwable reason) {
    inner.cancel(reason);
  }
}
