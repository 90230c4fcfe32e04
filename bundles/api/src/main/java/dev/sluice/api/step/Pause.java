package dev.sluice.api.step;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a step puts its work off: it fails its stream with this, and is later given the same bytes
 * again. What it had written is dropped. That needs an input which can be read twice, so it works
 * between a split and its join, on a worker, and from storage to storage.
 */
public final class Pause extends StreamException {
  private static final String STATE = "sluice-continuation";

  /** What a step that yields is waiting for. */
  public enum Reason {
    EXTERNAL_CALL,
    RATE_LIMITED,
    AWAITING_SIBLING,
    AWAITING_APPROVAL,
    RESOURCE_BUSY
  }

  private final Reason reason;
  private final @Nullable Duration delay;
  private final String state;

  private Pause(String message, Reason reason, @Nullable Duration delay, byte[] state) {
    super(message);
    this.reason = reason;
    this.delay = delay;
    this.state = Base64.getEncoder().encodeToString(state);
  }

  /** Asks to run again after a delay, with some state of the step's own. */
  public static Pause yieldFor(Duration delay, Reason reason, byte[] state) {
    return new Pause("a step yielded, which needs a split before it", reason, delay, state);
  }

  /** Asks the worker to keep the input as a claim, until somebody redeems it. */
  public static Pause defer(String why) {
    return new Pause(why, Reason.AWAITING_APPROVAL, null, new byte[0]);
  }

  /** Present if the step has paused on this input before. After a deferral it has no bytes. */
  public static Optional<byte[]> state(Metadata input) {
    return Optional.ofNullable(input.attributes().get(STATE)).map(Base64.getDecoder()::decode);
  }

  /** Takes the state off a result, so that no later step mistakes it for its own. */
  public static Metadata withoutState(Metadata result) {
    return result.withoutAttribute(STATE);
  }

  public Reason reason() {
    return reason;
  }

  /** Absent for a deferral. */
  public Optional<Duration> delay() {
    return Optional.ofNullable(delay);
  }

  /** The input's metadata for the next run. */
  public Metadata resume(Metadata input) {
    return input.withAttribute(STATE, state);
  }
}
