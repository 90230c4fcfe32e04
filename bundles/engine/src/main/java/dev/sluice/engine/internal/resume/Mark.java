package dev.sluice.engine.internal.resume;

/**
 * How far the first split of a stream has got, at the end of a part.
 *
 * @param parts those that have ended, of which so many have {@code failed}
 * @param position the sum of their lengths
 * @param kept the length of the {@link KeptResults}, where the split has a join
 * @param written the results that the sink has taken, where it has none, besides those {@code
 *     refused}
 */
public record Mark(long parts, long failed, long position, long kept, long written, long refused) {
  public static final Mark START = new Mark(0, 0, 0, 0, 0, 0);
}
