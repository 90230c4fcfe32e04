package dev.sluice.api.plugin;

import org.osgi.annotation.versioning.ConsumerType;

/** A running service. */
@ConsumerType
public interface Service extends AutoCloseable {

  /** Where it can be reached, with the port that it really got. */
  String address();

  /** Refuses new work, waits a bounded time for what is running, and frees its port. */
  @Override
  void close();
}
