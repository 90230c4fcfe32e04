package dev.sluice.engine.internal.naming;

import dev.sluice.api.stream.Origin;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Who has which name in one sink. It does no I/O. */
final class NameTable {
  /**
   * Older names are forgotten by a route. A job keeps their fingerprints, and gives none out again.
   */
  private static final int MAX_ENTRIES = 50_000;

  private final UnaryOperator<String> keys;
  private final boolean finite;
  private final Map<String, NamedEntry> entries = new LinkedHashMap<>();
  private final Fingerprints older = new Fingerprints();

  /** The entries that wanted one name, by its key. Only a finite job keeps them. */
  private final Map<String, Set<NamedEntry>> clashes = new LinkedHashMap<>();

  /**
   * An empty table.
   *
   * @param finite whether the sink serves a job that ends. In a route, which does not, a stream
   *     replaces the one that came from the same origin before.
   */
  NameTable(UnaryOperator<String> keys, boolean finite) {
    this.keys = keys;
    this.finite = finite;
  }

  /** Gives the first free one of: the name, the name with its origin, and that with a number. */
  synchronized NamedEntry admit(
      String wanted, String origin, Origin.Place place, NameOwner transfer, boolean byOrigin) {
    String qualified = OriginNames.qualified(wanted, origin);
    String name = byOrigin ? qualified : wanted;
    if (!isFree(name, origin, place, transfer)) {
      name = isOwed(qualified, wanted) ? name : qualified;
    }
    for (int number = 1; !isFree(name, origin, place, transfer); ) {
      number = next(entries.get(keys.apply(qualified)), number, place);
      name = OriginNames.tagged(qualified, number);
    }
    return enter(new CommittedName(wanted, origin, place, name), transfer, byOrigin);
  }

  /** Gives the very name that is asked for. */
  synchronized NamedEntry enter(CommittedName committed, NameOwner transfer, boolean byOrigin) {
    String wanted = committed.wanted();
    String origin = committed.origin();
    String name = committed.name();
    String first = byOrigin ? OriginNames.qualified(wanted, origin) : wanted;
    String key = keys.apply(name);
    NamedEntry entry = entries.get(key);
    if (entry != null && entry.transfer.isGone()) {
      entry.transfer = transfer;
      entry.places.clear();
    } else if (entry == null || entry.transfer != transfer) {
      entry = new NamedEntry(wanted, origin, transfer, name);
      entries.put(key, entry);
      // In a resumed job, the latecomers may be here before the one that has the name itself.
      if (finite && (!name.equals(first) || clashes.containsKey(key))) {
        noteClash(keys.apply(first), entry);
      }
      forgetOldest();
    }
    entry.places.add(committed.place());
    return entry;
  }

  synchronized boolean isTaken(String name) {
    String key = keys.apply(name);
    return entries.containsKey(key) || older.contains(key);
  }

  synchronized void move(NamedEntry entry, String name) {
    entries.remove(keys.apply(entry.name));
    entries.put(keys.apply(name), entry);
    entry.name = name;
  }

  /** Each group of entries that wanted one name. */
  synchronized List<List<NamedEntry>> clashes() {
    return clashes.values().stream().map(List::copyOf).toList();
  }

  /** Whether the stream that has the wanted name is going to move to this one. */
  private boolean isOwed(String qualified, String wanted) {
    NamedEntry first = entries.get(keys.apply(wanted));
    return finite && first != null && first.qualified().equals(qualified);
  }

  private boolean isFree(String name, String origin, Origin.Place place, NameOwner transfer) {
    NamedEntry entry = entries.get(keys.apply(name));
    if (entry == null) {
      return !isTaken(name);
    }
    return entry.origin.equals(origin)
        && (entry.transfer == transfer
            ? !entry.places.contains(place)
            : !finite || entry.transfer.isGone());
  }

  /**
   * Whole streams go on from the last number. A page may belong to a document with an earlier one.
   */
  private static int next(@Nullable NamedEntry numbering, int tried, Origin.Place place) {
    if (numbering == null || place.page() + place.passage() > 0) {
      return tried + 1;
    }
    numbering.lastNumber = Math.max(numbering.lastNumber, tried) + 1;
    return numbering.lastNumber;
  }

  private void noteClash(String key, NamedEntry latecomer) {
    Set<NamedEntry> group = clashes.computeIfAbsent(key, unused -> new LinkedHashSet<>());
    Optional.ofNullable(entries.get(key)).ifPresent(group::add);
    group.add(latecomer);
  }

  private void forgetOldest() {
    if (entries.size() > MAX_ENTRIES) {
      String oldest = entries.keySet().iterator().next();
      entries.remove(oldest);
      if (finite) {
        older.add(oldest);
      }
    }
  }
}
