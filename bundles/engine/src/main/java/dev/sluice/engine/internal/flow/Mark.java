package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.CompletionPolicy;
import java.util.Optional;

/**
 * How far a split has got, at the end of a part.
 *
 * @param parts those that have ended, of which so many have {@code failed}
 * @param position the sum of their lengths
 * @param written the results that the sink has taken, where the split has no join, besides those
 *     {@code refused}
 */
public record Mark(long parts, long failed, long position, long written, long refused) {
  public static final Mark START = new Mark(0, 0, 0, 0, 0);

  Mark afterPart(long length, boolean hasFailed) {
    return new Mark(parts + 1, failed + (hasFailed ? 1 : 0), position + length, written, refused);
  }

  Mark afterResult(boolean taken) {
    return new Mark(parts, failed, position, written + (taken ? 1 : 0), refused + (taken ? 0 : 1));
  }

  /** Says how the parts fall short of a policy, if they do. */
  Optional<String> shortOf(CompletionPolicy policy) {
    boolean byResults = refused > 0 && policy.accepts(parts - failed, parts);
    long succeeded = byResults ? written : parts - failed;
    long total = byResults ? written + refused + failed : parts;
    return policy.accepts(succeeded, total)
        ? Optional.empty()
        : Optional.of(
            "%d of %d parts succeeded, too few for %s".formatted(succeeded, total, policy));
  }
}
