package dev.sluice.protocol.iota.internal.channel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * How far one chain has been followed: to a verified position, and past it through messages that
 * could not be verified. Those are only hints, so the verified position is still watched.
 */
final class Trail {
  private static final int MAX_HINTS = 16;

  private final NavigableSet<Position> hints =
      new TreeSet<>(
          Comparator.comparingLong(Position::seq)
              .thenComparing(position -> position.id().asBuffer()));
  private Position verified;

  Trail(Position verified) {
    this.verified = verified;
  }

  Position verified() {
    return verified;
  }

  Position furthest() {
    return hints.isEmpty() ? verified : hints.last();
  }

  /** The verified position, and then the hints. */
  List<Position> watched() {
    var all = new ArrayList<>(List.of(verified));
    all.addAll(hints);
    return all;
  }

  /** Tells whether that was a step forward. */
  boolean settle(Position next) {
    if (next.seq() <= verified.seq()) {
      return false;
    }
    verified = next;
    hints.removeIf(hint -> hint.seq() <= next.seq());
    return true;
  }

  /** Tells whether the hint is new. Only the furthest are kept, so no stretch is walked twice. */
  boolean hint(Position next) {
    return next.seq() > verified.seq()
        && hints.add(next)
        && (hints.size() <= MAX_HINTS || !next.equals(hints.pollFirst()));
  }
}
