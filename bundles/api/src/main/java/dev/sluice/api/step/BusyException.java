package dev.sluice.api.step;

import dev.sluice.api.stream.OutageException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A server that a step calls has asked for a pause. All lanes wait, and then the part is tried
 * again without using up a retry.
 */
public final class BusyException extends OutageException {
  private final @Nullable Duration retryAfter;

  public BusyException(String message, @Nullable Throwable cause, Optional<Duration> retryAfter) {
    super(message, cause);
    this.retryAfter = retryAfter.orElse(null);
  }

  /** How long, if the server has said so. */
  public Optional<Duration> retryAfter() {
    return Optional.ofNullable(retryAfter);
  }
}
