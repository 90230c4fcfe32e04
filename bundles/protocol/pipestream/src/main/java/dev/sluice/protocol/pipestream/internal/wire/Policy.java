package dev.sluice.protocol.pipestream.internal.wire;

import dev.sluice.api.route.CompletionPolicy;
import java.time.Duration;

/** The {@code completion-policy} of 8.3. */
public record Policy(
    CompletionPolicy completion,
    long maxRetries,
    Duration retryDelay,
    Duration timeout,
    Action onTimeout,
    Action onFailure) {

  /** The longest timeout that the wire can hold, which stands for none. */
  public static final Duration FOREVER = Duration.ofMillis(Messages.MAX_UINT32);

  /** What holds for an entity that states no policy. */
  public static final Policy NONE =
      new Policy(
          CompletionPolicy.STRICT, 0, Duration.ofSeconds(1), FOREVER, Action.FAIL, Action.FAIL);

  /** A {@code failure-action}. */
  public enum Action {
    FAIL,
    SKIP,
    RETRY,
    DEFER
  }
}
