package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.protocol.iota.Identifier;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The last stream of each chain, among which the latest of a channel is. No I/O. */
final class Latest {
  private final Map<Identifier, Arrival> lastOf = new LinkedHashMap<>();

  void add(Arrival begun) {
    Arrival before = lastOf.remove(begun.slot().chain());
    if (before != null && before.isOver()) {
      before.discard();
    }
    lastOf.put(begun.slot().chain(), begun);
  }

  boolean holds(Arrival arrival) {
    return arrival.equals(lastOf.get(arrival.slot().chain()));
  }

  /** Those that no other is known to follow, the broken ones last. More than one have no order. */
  List<Arrival> contenders() {
    List<Arrival> unsurpassed =
        lastOf.values().stream()
            .filter(
                one ->
                    lastOf.values().stream()
                        .noneMatch(other -> saw(other, one) && !saw(one, other)))
            .toList();
    // Writers that lie can make a circle.
    return (unsurpassed.isEmpty() ? lastOf.values() : unsurpassed)
        .stream().sorted(Comparator.comparing(Arrival::isBroken)).toList();
  }

  void discard() {
    lastOf.values().forEach(Arrival::discard);
  }

  private static boolean saw(Arrival later, Arrival earlier) {
    return later.seen().filter(marks -> marks.covers(earlier.slot())).isPresent();
  }
}
