package dev.sluice.engine.internal.naming;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.endpoint.NamedSink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.log.Warnings;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Who has which name in one sink. The first stream to want a name gets it, and later ones get their
 * origin in theirs. Once a finite job is over the first is renamed too, so that the result does not
 * depend on which came first. In a route, a stream replaces the one from the same origin.
 */
public final class NameTable {
  private static final Logger LOG = System.getLogger(NameTable.class.getName());
  private static final int MAX_SHOWN = 10;

  /**
   * Older names are forgotten by a route. A job keeps their fingerprints, and gives none out again.
   */
  private static final int MAX_ENTRIES = 50_000;

  /** A stream that wanted one name, and has the same or another in its sink. */
  public record Given(String wanted, String origin, Origin.Place place, String name) {}

  /** Stands for one transfer, also across the runs of a resumed job. */
  public static final class Owner {
    final boolean byOrigin;

    /** The places of each document that it has written, until the transfer is over. */
    final Map<String, Set<Origin.Place>> documents = new ConcurrentHashMap<>();

    private volatile boolean gone;

    /** One that is {@code byOrigin} has the origin in each name, and not only where they clash. */
    public Owner(boolean byOrigin) {
      this.byOrigin = byOrigin;
    }

    /** Gives its names up to a transfer that does the same work afresh. */
    public void leave() {
      gone = true;
    }
  }

  /** A stream, or a document with the places in it that have been given out. */
  private static final class Entry {
    final Given first;
    final Set<Origin.Place> places = new HashSet<>(2);
    Owner owner;
    String name;
    boolean committed;

    /** The last number that another entry has added to this one's name. */
    int lastNumber = 1;

    Entry(Given first, Owner owner) {
      this.first = first;
      this.owner = owner;
      this.name = first.name();
    }

    String qualified() {
      return Origin.qualified(first.wanted(), first.origin());
    }
  }

  private final NamedSink sink;
  private final boolean finite;
  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private final Warnings shared = new Warnings(NameTable.class, "shared names");
  private final Fingerprints older = new Fingerprints();

  /** The entries that wanted one name, by its key. Only a finite job keeps them. */
  private final Map<String, Set<Entry>> clashes = new LinkedHashMap<>();

  NameTable(NamedSink sink, boolean finite) {
    this.sink = sink;
    this.finite = finite;
  }

  /** Gives the first free one of: the name, the name with its origin, and that with a number. */
  synchronized Given give(String wanted, String origin, Origin.Place place, Owner owner) {
    String qualified = Origin.qualified(wanted, origin);
    String usual = owner.byOrigin ? qualified : wanted;
    String name = usual;
    if (!isFree(name, origin, place, owner)) {
      // The stream that has the wanted name may be going to move to that one.
      Entry first = find(wanted);
      name = finite && first != null && first.qualified().equals(qualified) ? name : qualified;
    }
    for (int number = 1; !isFree(name, origin, place, owner); ) {
      number = next(find(qualified), number, place);
      name = Names.tagged(qualified, number);
    }
    var given = new Given(wanted, origin, place, name);
    if (!enter(given, owner).committed && !finite && !name.equals(usual)) {
      shared.log("another stream has the name " + wanted + ", so this one is kept as " + name);
    }
    return given;
  }

  /** Takes a name that an earlier run has committed. */
  synchronized void restore(Given given, Owner owner) {
    enter(given, owner);
    committed(given, owner);
  }

  synchronized void committed(Given given, Owner owner) {
    Optional.ofNullable(find(given.name())).ifPresent(entry -> entry.committed = true);
    if (sink instanceof DocumentSink) {
      owner.documents.computeIfAbsent(given.name(), name -> new HashSet<>()).add(given.place());
    }
  }

  /** Frees a place for its owner's next attempt. */
  synchronized void failed(Given given, Owner owner) {
    Entry entry = find(given.name());
    if (entry != null && entry.owner == owner) {
      entry.places.remove(given.place());
    }
  }

  /** Renames the first of each clash, and says so. No write is under way. Blocks. */
  void settle() {
    // Twice, since the name that is one's own may be free only after another has moved.
    for (int round = 0; round < 2; round++) {
      clashes.values().forEach(group -> group.forEach(this::qualify));
    }
    clashes.values().stream().limit(MAX_SHOWN).forEach(NameTable::report);
    if (clashes.size() > MAX_SHOWN) {
      int more = clashes.size() - MAX_SHOWN;
      LOG.log(Level.WARNING, more + " more names were shared, and are told apart in the same way");
    }
  }

  private Entry enter(Given given, Owner owner) {
    String key = sink.key(given.name());
    Entry entry = entries.get(key);
    if (entry != null && entry.owner.gone) {
      entry.owner = owner;
      entry.places.clear();
    } else if (entry == null || entry.owner != owner) {
      entry = new Entry(given, owner);
      entries.put(key, entry);
      String usual = owner.byOrigin ? entry.qualified() : given.wanted();
      // In a resumed job, the latecomers may be here before the one that has the name itself.
      if (finite && (!given.name().equals(usual) || clashes.containsKey(key))) {
        Set<Entry> group = clashes.computeIfAbsent(sink.key(usual), k -> new LinkedHashSet<>());
        Optional.ofNullable(find(usual)).ifPresent(group::add);
        group.add(entry);
      }
      forgetOldest();
    }
    entry.places.add(given.place());
    return entry;
  }

  private @Nullable Entry find(String name) {
    return entries.get(sink.key(name));
  }

  private boolean isFree(String name, String origin, Origin.Place place, Owner owner) {
    Entry entry = find(name);
    if (entry == null) {
      return !older.contains(sink.key(name));
    }
    return entry.first.origin().equals(origin)
        && (entry.owner == owner ? !entry.places.contains(place) : !finite || entry.owner.gone);
  }

  /**
   * Whole streams go on from the last number. A page may belong to a document with an earlier one.
   */
  private static int next(@Nullable Entry numbering, int tried, Origin.Place place) {
    if (numbering == null || place.page() + place.passage() > 0) {
      return tried + 1;
    }
    numbering.lastNumber = Math.max(numbering.lastNumber, tried) + 1;
    return numbering.lastNumber;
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

  private void qualify(Entry entry) {
    String qualified = entry.qualified();
    if (entry.committed && find(qualified) == null && !older.contains(sink.key(qualified))) {
      try {
        Async.await(sink.rename(entry.name, qualified));
        entries.remove(sink.key(entry.name));
        entries.put(sink.key(qualified), entry);
        entry.name = qualified;
      } catch (RuntimeException e) {
        LOG.log(
            Level.WARNING,
            "%s stays under the name %s: %s"
                .formatted(entry.first.origin(), entry.name, StreamException.describe(e)));
      }
    }
  }

  private static void report(Set<Entry> group) {
    List<String> kept =
        group.stream().filter(entry -> entry.committed).map(entry -> entry.name).sorted().toList();
    if (!kept.isEmpty()) {
      LOG.log(
          Level.WARNING,
          "several streams have the name %s, so they are kept as %s%s"
              .formatted(
                  group.iterator().next().first.wanted(),
                  String.join(", ", kept.subList(0, Math.min(kept.size(), MAX_SHOWN))),
                  kept.size() > MAX_SHOWN ? " and " + (kept.size() - MAX_SHOWN) + " more" : ""));
    }
  }
}
