package dev.sluice.engine.internal;

import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.plugin.Lease;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A service that drains when its provider wants to go. */
public final class LeasedService implements Service {
  private final Service service;
  private final Lease<?> lease;
  private final Duration patience;
  private volatile boolean draining;
  private volatile boolean closing;
  private volatile boolean closed;

  LeasedService(Service service, Lease<?> lease, Duration patience) {
    this.patience = patience;
    this.service = service;
    this.lease = lease;
    lease.withdrawn().thenRun(this::close);
  }

  @Override
  public String address() {
    return service.address();
  }

  @Override
  public CompletableFuture<Void> drain(Duration most) {
    draining = true;
    return Async.attempt(() -> service.drain(most)).exceptionally(leftToClose -> null);
  }

  /** Whether it takes no new streams. */
  public boolean isDraining() {
    return draining;
  }

  /** Whether its provider has left or been outranked. */
  public boolean isOutdated() {
    return lease.outdated().isDone();
  }

  public boolean isClosing() {
    return closing;
  }

  public boolean isClosed() {
    return closed;
  }

  @Override
  public synchronized void close() {
    if (!closing) {
      closing = true;
      try (lease) {
        try {
          drain(patience);
          service.close();
        } finally {
          closed = true;
        }
      }
    }
  }
}
