package dev.sluice.api.route;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;

/**
 * How many parts of a split must succeed for the whole to succeed.
 *
 * @param ratio the share needed, for {@link Mode#QUORUM} alone
 */
public record CompletionPolicy(Mode mode, double ratio) {

  public static final CompletionPolicy STRICT = new CompletionPolicy(Mode.STRICT, 1);

  /** All parts; at least one; any number; a share. */
  public enum Mode {
    STRICT,
    LENIENT,
    BEST_EFFORT,
    QUORUM
  }

  public CompletionPolicy {
    if (!(ratio >= 0 && ratio <= 1)) {
      throw new IllegalArgumentException("a quorum lies between 0 and 1, as in quorum=0.9");
    }
  }

  /** The policy of a job that names none. One with rejects goes on past whatever fails. */
  public static CompletionPolicy usual(boolean hasRejects) {
    return hasRejects ? new CompletionPolicy(Mode.BEST_EFFORT, 1) : STRICT;
  }

  /** Reads {@code strict}, {@code lenient}, {@code best-effort} or {@code quorum=R}. */
  public static CompletionPolicy parse(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (word.matches("quorum=\\d*\\.?\\d+")) {
      return new CompletionPolicy(Mode.QUORUM, Double.parseDouble(word.substring(7)));
    }
    return switch (word) {
      case "strict" -> STRICT;
      case "lenient" -> new CompletionPolicy(Mode.LENIENT, 1);
      case "best-effort" -> new CompletionPolicy(Mode.BEST_EFFORT, 1);
      default ->
          throw new IllegalArgumentException(
              "choose strict, lenient, best-effort or quorum=R, as in quorum=0.9");
    };
  }

  /** Whether the whole succeeds, once every part has ended. */
  public boolean accepts(long succeeded, long total) {
    return switch (mode) {
      case STRICT -> succeeded == total;
      case LENIENT -> succeeded > 0 || total == 0;
      case BEST_EFFORT -> true;
      // In decimal, since 0.07 * 100 as doubles is above 7.
      case QUORUM ->
          succeeded
              >= BigDecimal.valueOf(ratio)
                  .multiply(BigDecimal.valueOf(total))
                  .setScale(0, RoundingMode.CEILING)
                  .longValue();
    };
  }

  /** The form that {@link #parse} reads. */
  @Override
  public String toString() {
    return mode == Mode.QUORUM
        ? "quorum=" + BigDecimal.valueOf(ratio).toPlainString()
        : mode.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
