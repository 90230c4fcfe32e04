package dev.sluice.kit;

import java.time.Duration;

/** Pauses that double from one failure to the next, up to a limit. */
public record Backoff(Duration first, Duration longest) {
  private static final int MAX_DOUBLINGS = 30;

  /** The pause that follows so many {@code earlier} ones. */
  public Duration after(int earlier) {
    Duration doubled = first.multipliedBy(1L << Math.min(earlier, MAX_DOUBLINGS));
    return doubled.compareTo(longest) < 0 ? doubled : longest;
  }
}
