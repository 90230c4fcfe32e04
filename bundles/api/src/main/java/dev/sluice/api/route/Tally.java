package dev.sluice.api.route;

import java.util.Map;
import java.util.OptionalLong;

/**
 * How far a transfer has got, in the parts of its first split.
 *
 * @param done those that have ended, of which an {@code earlier} run did so many
 * @param total their number in all, if it can be told. It is an estimate until the last is cut.
 * @param failures the parts and records that were let go, at every level
 * @param lanes how many parts may be under way at once, or 0 without a split
 * @param byWorker how many parts each worker has done in this run
 */
public record Tally(
    long done,
    long earlier,
    OptionalLong total,
    long failures,
    int lanes,
    Map<String, Long> byWorker) {
  public static final Tally NONE = new Tally(0, 0, OptionalLong.empty(), 0, 0, Map.of());
}
