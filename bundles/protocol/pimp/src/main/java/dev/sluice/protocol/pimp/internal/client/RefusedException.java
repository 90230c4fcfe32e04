package dev.sluice.protocol.pimp.internal.client;

import dev.sluice.api.stream.StreamException;
import java.time.Duration;

/** A buffer or a sender answered with a status other than 2xx. */
final class RefusedException extends StreamException {
  private final int status;
  private final Duration retryAfter;

  RefusedException(String message, int status, Duration retryAfter) {
    super(message);
    this.status = status;
    this.retryAfter = retryAfter;
  }

  int status() {
    return status;
  }

  /** The least that a server asked us to wait after a failure. */
  static Duration retryAfter(Throwable failure) {
    return StreamException.unwrap(failure) instanceof RefusedException refused
        ? refused.retryAfter
        : Duration.ZERO;
  }
}
