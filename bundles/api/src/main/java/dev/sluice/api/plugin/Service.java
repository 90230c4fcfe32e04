package dev.sluice.api.plugin;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/** A running service. */
@ConsumerType
public interface Service extends AutoCloseable {

  /** Where it can be reached, with the port that it really got. */
  String address();

  /**
   * Takes no new streams from now on, and goes on serving those under way. Must not block, and may
   * be called again.
   *
   * @param patience how long from the first call, at most, {@link #close} waits for them
   * @return completes once the routes that read from the service will be handed nothing more
   */
  default CompletableFuture<Void> drain(Duration patience) {
    return CompletableFuture.completedFuture(null);
  }

  /** Refuses new work, waits a bounded time for what is running, and frees its port. */
  @Override
  void close();
}
