package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.plugin.Lease;
import java.util.concurrent.CompletableFuture;

/** A source that keeps its connector until its last stream is acknowledged. */
final class LeasedSource implements Source {
  private final Source source;
  private final Lease<?> lease;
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
  public CompletableFuture<Void> start(Sink downstream) {
    started = true;
    return Async.attempt(() -> source.start(downstream))
        .whenComplete((unused, failure) -> lease.close());
  }

  @Override
  public void close() {
    source.close();
    if (!started) {
      lease.close();
    }
  }
}
