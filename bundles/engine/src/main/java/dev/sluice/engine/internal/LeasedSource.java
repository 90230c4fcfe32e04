package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Omission;
import dev.sluice.engine.internal.plugin.Lease;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** A source that keeps its connector until its last stream is acknowledged. */
public final class LeasedSource implements Source {
  private final Source source;
  private final Lease<?> lease;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile boolean started;

  LeasedSource(Source source, Lease<?> lease) {
    this.source = source;
    this.lease = lease;
    lease.withdrawn().thenRun(this::close);
  }

  @Override
  public boolean yieldsMany() {
    return source.yieldsMany();
  }

  @Override
  public OptionalLong count() {
    return source.count();
  }

  @Override
  public boolean acknowledges() {
    return source.acknowledges();
  }

  @Override
  public List<Omission> omissions() {
    return source.omissions();
  }

  @Override
  public List<String> queued() {
    return source.queued();
  }

  @Override
  public boolean waitsOutOutage(String name) {
    return source.waitsOutOutage(name);
  }

  @Override
  public boolean canRetry(String name) {
    return source.canRetry(name);
  }

  @Override
  public boolean retry(String name) throws IOException {
    return source.retry(name);
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    started = true;
    return Async.attempt(() -> source.start(downstream))
        .whenComplete((unused, failure) -> lease.close());
  }

  /** Whether its connector has left or been outranked. */
  public boolean isOutdated() {
    return lease.outdated().isDone();
  }

  @Override
  public void close() {
    try {
      if (!closed.getAndSet(true)) {
        source.close();
      }
    } finally {
      if (!started) {
        lease.close();
      }
    }
  }
}
