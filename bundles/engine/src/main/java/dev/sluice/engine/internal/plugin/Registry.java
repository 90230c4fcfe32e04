package dev.sluice.engine.internal.plugin;

import dev.sluice.api.plugin.MissingPluginException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/** The plug-ins of one kind, by name. Of several with one name, the best ranked and newest wins. */
public final class Registry<P> {
  private final String kind;
  private final Duration drain;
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

  /** A registry whose departing plug-ins wait up to {@code drain} for their leases. */
  public Registry(String kind, Duration drain) {
    this.kind = kind;
    this.drain = drain;
  }

  public void add(P plugin, String name, int ranking) {
    entries.add(new Entry(plugin, name.toLowerCase(Locale.ROOT), ranking));
  }

  /**
   * Lends the plug-in out no more, and blocks until its leases have ended. Those still held at the
   * deadline are revoked. Since this runs while a bundle stops, the bundle outlives its streams.
   */
  public void remove(P plugin) {
    List<Lease<P>> held = new ArrayList<>();
    synchronized (this) {
      entries.stream().filter(entry -> entry.plugin == plugin).forEach(e -> held.addAll(e.leases));
      entries.removeIf(entry -> entry.plugin == plugin);
    }
    held.forEach(lease -> lease.withdrawn().complete(null));
    CompletableFuture.allOf(held.stream().map(Lease::ended).toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, drain.toMillis(), TimeUnit.MILLISECONDS)
        .join();
    held.forEach(Lease::revoke);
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

  private synchronized void forget(Entry entry, Lease<P> lease) {
    entry.leases.remove(lease);
  }
}
