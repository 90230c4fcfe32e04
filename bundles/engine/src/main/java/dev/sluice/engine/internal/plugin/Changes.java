package dev.sluice.engine.internal.plugin;

import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The comings and goings of plug-ins, which tell a swap from an absence. */
public final class Changes {
  private final Duration drain;
  private final Duration gap;
  private final Set<Runnable> listeners = ConcurrentHashMap.newKeySet();
  private final Map<String, Long> expectedUntil = new ConcurrentHashMap<>();

  Changes(Duration drain, Duration gap) {
    this.drain = drain;
    this.gap = gap;
  }

  /** How long a departing plug-in waits for its streams. */
  public Duration drain() {
    return drain;
  }

  /** How long after that new streams wait for its successor. */
  public Duration gap() {
    return gap;
  }

  /** Calls a listener, which must not block, after each change until it is removed. */
  public void listen(Runnable listener) {
    listeners.add(listener);
  }

  public void ignore(Runnable listener) {
    listeners.remove(listener);
  }

  /** Completes with the next change, or after {@code most}. */
  public CompletableFuture<Void> next(Duration most) {
    CompletableFuture<Void> next = Async.after(most);
    Runnable listener = () -> next.complete(null);
    listen(listener);
    return next.whenComplete((unused, never) -> ignore(listener));
  }

  /** Whether a failure is the lack of a plug-in that has only just left. */
  public boolean isPassing(Throwable failure) {
    long now = System.nanoTime();
    expectedUntil.values().removeIf(until -> until - now <= 0);
    return failure instanceof MissingPluginException missing
        && expectedUntil.containsKey(missing.plugin());
  }

  void leaving(String plugin) {
    expectedUntil.put(plugin, System.nanoTime() + drain.plus(gap).toNanos());
  }

  void left(String plugin) {
    expectedUntil.put(plugin, System.nanoTime() + gap.toNanos());
  }

  /** Tells the listeners that something is worth another look. */
  public void announce() {
    listeners.forEach(Runnable::run);
  }
}
