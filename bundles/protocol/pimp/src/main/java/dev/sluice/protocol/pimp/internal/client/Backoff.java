package dev.sluice.protocol.pimp.internal.client;

import java.time.Duration;

/** The pauses between a consumer's polls. */
final class Backoff {
  private final long initialMs;
  private final long longestMs;
  private long nextMs;

  Backoff(long initialMs, long longestMs) {
    this.initialMs = initialMs;
    this.longestMs = Math.max(initialMs, longestMs);
    nextMs = initialMs;
  }

  /** The pause after a poll. It doubles with each poll in a row that brought nothing new. */
  Duration after(boolean progressed) {
    long pauseMs = progressed ? initialMs : nextMs;
    nextMs = progressed ? initialMs : Math.min(longestMs, 2 * nextMs);
    return Duration.ofMillis(pauseMs);
  }
}
