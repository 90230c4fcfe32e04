package dev.sluice.engine.internal;

import dev.sluice.api.plugin.Service;
import dev.sluice.engine.internal.plugin.Lease;

/** A service that drains when its provider wants to go. */
final class LeasedService implements Service {
  private final Service service;
  private final Lease<?> lease;
  private boolean closed;

  LeasedService(Service service, Lease<?> lease) {
    this.service = service;
    this.lease = lease;
    lease.withdrawn().thenRun(this::close);
  }

  @Override
  public String address() {
    return service.address();
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      try (lease) {
        service.close();
      }
    }
  }
}
