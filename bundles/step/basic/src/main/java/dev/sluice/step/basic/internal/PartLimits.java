package dev.sluice.step.basic.internal;

import dev.sluice.api.plugin.Option;
import java.time.Duration;
import java.util.Optional;

/**
 * When a part is full.
 *
 * @param size it ends with the record that reaches this many bytes
 * @param records or with this many records
 * @param patience or, if its input is live, with what has come in this time
 */
record PartLimits(long size, long records, Optional<Duration> patience) {
  static final long NONE = Long.MAX_VALUE;

  static final Option<Duration> WAIT =
      Option.period(
              "wait", "how long a part waits for a live source; 500ms unless parts are counted out")
          .optional();

  private static final long USUAL_SIZE = 1 << 20;
  private static final Duration USUAL_WAIT = Duration.ofMillis(500);

  static Option<Long> sizeOption(String help) {
    return Option.size("size", help + "; 1MiB unless given").optional();
  }

  static Option<Integer> countOption(String key) {
    return Option.integer(key, "the number of " + key + " in a part", 1, Integer.MAX_VALUE)
        .optional();
  }

  /** Parts that the user has made {@code exact} wait for their bytes, unless told not to. */
  static PartLimits of(
      Optional<Long> size, Optional<Integer> records, Optional<Duration> wait, boolean exact) {
    return new PartLimits(
        size.orElse(records.isPresent() ? NONE : USUAL_SIZE),
        records.map(Integer::longValue).orElse(NONE),
        exact ? wait : wait.or(() -> Optional.of(USUAL_WAIT)));
  }
}
