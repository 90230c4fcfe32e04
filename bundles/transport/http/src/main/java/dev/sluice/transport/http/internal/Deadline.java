package dev.sluice.transport.http.internal;

import java.time.Duration;

/** The time by which a peer must have done its part, if it has one to do. */
final class Deadline {
  private final long timeout;
  private volatile long started;
  private volatile boolean running;

  Deadline(Duration timeout) {
    this.timeout = timeout.toNanos();
  }

  void start() {
    started = System.nanoTime();
    running = true;
  }

  void stop() {
    running = false;
  }

  boolean hasPassed() {
    return running && System.nanoTime() - started > timeout;
  }
}
