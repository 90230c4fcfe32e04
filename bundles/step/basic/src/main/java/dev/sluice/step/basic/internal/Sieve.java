package dev.sluice.step.basic.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * For patterns with alternatives or in any letter case. It knows each four bytes in a row that the
 * start of a match can hold, and samples the text so closely that no match slips through. It stops
 * at any byte beyond ASCII too.
 */
final class Sieve implements Prefilter {
  static final int GRAM = Integer.BYTES;

  /**
   * A match this long has a gram at one of any four places in a row, so samples need not overlap.
   */
  private static final int DEPTH = 2 * GRAM - 1;

  private static final int MAX_WAYS = 2000;
  private static final int HASH_BITS = 14;
  private static final int LOWER_CASE = 0x20202020;
  private static final int BEYOND_ASCII = 0x80808080;
  private static final VarHandle GRAMS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  /** A way through the program: the instruction that it has reached, and its last four bytes. */
  private record Way(int instruction, int gram) {}

  private final byte[] known;
  private final int stride;

  private Sieve(byte[] known, int stride) {
    this.known = known;
    this.stride = stride;
  }

  /** Nothing if a match can be shorter than a gram, or start in too many ways. */
  static Optional<Sieve> of(RegexProgram program) {
    var known = new byte[1 << HASH_BITS];
    Set<Way> ways = Set.of(new Way(program.start(), 0));
    int length = 0;
    while (length < DEPTH) {
      Optional<Set<Way>> longer = extend(program, ways);
      if (longer.isEmpty()) {
        break;
      }
      ways = longer.get();
      if (++length >= GRAM) {
        ways.forEach(way -> known[slot(way.gram())] = 1);
      }
    }
    return length < GRAM ? Optional.empty() : Optional.of(new Sieve(known, length - GRAM + 1));
  }

  @Override
  public int find(byte[] bytes, int from, int to) {
    int at = from;
    for (int last = to - GRAM; at <= last; at += stride) {
      int gram = (int) GRAMS.get(bytes, at);
      if ((known[slot(gram | LOWER_CASE)] | (gram & BEYOND_ASCII)) != 0) {
        break;
      }
    }
    return at;
  }

  /** The ways after one more byte. Nothing if a match may end before it, or they are too many. */
  private static Optional<Set<Way>> extend(RegexProgram program, Set<Way> ways) {
    var longer = new HashSet<Way>();
    var seen = new HashSet<Way>();
    for (var open = new ArrayDeque<>(ways); !open.isEmpty(); ) {
      Way way = open.pop();
      RegexProgram.Instruction next = program.instructions().get(way.instruction());
      if (next.kind() == RegexProgram.Kind.MATCH || longer.size() > MAX_WAYS) {
        return Optional.empty();
      }
      if (!seen.add(way)) {
        continue;
      }
      switch (next.kind()) {
        case FORK ->
            open.addAll(
                List.of(new Way(next.next(), way.gram()), new Way(next.argument(), way.gram())));
        case SKIP, ASSERT -> open.add(new Way(next.next(), way.gram()));
        case CHARACTER ->
            next.accepted().stream()
                .forEach(
                    character ->
                        longer.add(
                            new Way(
                                next.next(), (way.gram() >>> 8) | (character << 24) | LOWER_CASE)));
        case MATCH, FAIL -> {}
      }
    }
    return Optional.of(longer);
  }

  private static int slot(int gram) {
    return (gram * 0x9E3779B1) >>> (Integer.SIZE - HASH_BITS);
  }
}
