package dev.sluice.engine.internal.plugin;

import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.stream.Async;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/** The plug-ins of one kind, by name. Of several with one name, the best ranked and newest wins. */
public final class Registry<P> {
  private final String kind;
  private final Changes changes;
  private final List<Entry> entries = new CopyOnWriteArrayList<>();

  private final class Entry {
    final P plugin;
    final String name;
    final int ranking;
    final Set<Lease<P>> leases = new HashSet<>();

    Entry(P plugin, String name, int ranking) {
      this.plugin = plugin;
      this.name = name;
      this.ranking = ranking;
    }
  }

  Registry(String kind, Changes changes) {
    this.kind = kind;
    this.changes = changes;
  }

  public String kind() {
    return kind;
  }

  public void add(P plugin, String name, int ranking) {
    var added = new Entry(plugin, name.toLowerCase(Locale.ROOT), ranking);
    List<Lease<P>> outranked;
    synchronized (this) {
      outranked = leases(entry -> entry.name.equals(added.name) && entry.ranking <= ranking);
      entries.add(added);
    }
    outranked.forEach(lease -> lease.outdated().complete(null));
    changes.announce();
  }

  /**
   * Lends the plug-in out no more, and blocks until its leases have ended. Those still held at the
   * deadline are revoked. Since this runs while a bundle stops, the bundle outlives its streams.
   */
  public void remove(P plugin) {
    Predicate<Entry> leaving = entry -> entry.plugin == plugin;
    List<String> labels = entries.stream().filter(leaving).map(e -> kind + " " + e.name).toList();
    labels.forEach(changes::leaving);
    List<Lease<P>> held;
    synchronized (this) {
      held = leases(leaving);
      entries.removeIf(leaving);
    }
    held.forEach(lease -> lease.outdated().complete(null));
    changes.announce();
    CompletableFuture<Void> deadline = Async.after(changes.drain());
    // On other threads, so that a holder that blocks cannot outlast the deadline.
    held.forEach(lease -> Async.blocking(() -> lease.withdrawn().complete(null)));
    CompletableFuture<Void> ended = Async.all(held.stream().map(Lease::ended).toList());
    CompletableFuture.anyOf(ended, deadline).join();
    deadline.cancel(false);
    held.forEach(Lease::revoke);
    labels.forEach(changes::left);
    changes.announce();
  }

  public List<P> all() {
    return entries.stream().map(entry -> entry.plugin).toList();
  }

  public boolean has(String name) {
    return entries.stream().anyMatch(entry -> entry.name.equals(name));
  }

  public List<String> names() {
    return entries.stream().map(entry -> entry.name).distinct().sorted().toList();
  }

  /** Lends out the best plug-in of a name, or throws {@link MissingPluginException}. */
  public synchronized Lease<P> lease(String name) {
    Entry best =
        entries.stream()
            .filter(entry -> entry.name.equals(name))
            .reduce((older, newer) -> newer.ranking >= older.ranking ? newer : older)
            .orElseThrow(() -> new MissingPluginException(kind, name, names()));
    var lease = new Lease<>(best.plugin, kind + " \"" + name + "\"");
    best.leases.add(lease);
    lease.ended().thenRun(() -> forget(best, lease));
    return lease;
  }

  private List<Lease<P>> leases(Predicate<Entry> which) {
    return entries.stream().filter(which).flatMap(entry -> entry.leases.stream()).toList();
  }

  private synchronized void forget(Entry entry, Lease<P> lease) {
    entry.leases.remove(lease);
  }
}
