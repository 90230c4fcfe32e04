package dev.sluice.api.route;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** So many attempts may start in so much time. */
public record Rate(double count, Duration period) {
  private static final Pattern FORM =
      Pattern.compile("(?i)\\s*(\\d*\\.?\\d+)\\s*/\\s*(s|sec|second|m|min|minute|h|hour)\\s*");

  public Rate {
    if (!(count >= 0.001)) {
      throw new IllegalArgumentException("a rate lies above zero");
    }
  }

  /** Reads {@code 40/s}, {@code 600/m} or {@code 100/h}. */
  public static Rate parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException("write N/s or N/m, as in 40/s");
    }
    return new Rate(
        Double.parseDouble(parts.group(1)),
        switch (Character.toLowerCase(parts.group(2).charAt(0))) {
          case 's' -> Duration.ofSeconds(1);
          case 'm' -> Duration.ofMinutes(1);
          default -> Duration.ofHours(1);
        });
  }

  /** The time from one start to the next. */
  public Duration interval() {
    return Duration.ofNanos((long) (period.toNanos() / count));
  }
}
