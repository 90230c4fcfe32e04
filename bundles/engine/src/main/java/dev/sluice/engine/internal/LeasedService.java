package dev.sluice.engine.internal;

import dev.sluice.api.plugin.Service;
import dev.sluice.engine.internal.plugin.Lease;

/** A service that drains when its provider wants to go. */
public final class LeasedService implements Service {
  private final Service service;
  private final Lease<?> lease;
  private volatile boolean closing;
  private volatile boolean closed;

  LeasedService(Service service, Lease<?> lease) {
    this.service = service;
    this.lease = lease;
    lease.withdrawn().thenRun(this::close);
  }

  @Override
  public String address() {
    return service.address();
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
          service.close();
        } finally {
          closed = true;
        }
      }
    }
  }
}
