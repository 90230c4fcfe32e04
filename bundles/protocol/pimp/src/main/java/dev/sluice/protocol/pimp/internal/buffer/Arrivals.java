package dev.sluice.protocol.pimp.internal.buffer;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Tells those who wait for a job of its changes. Only changes through this gateway are seen. */
final class Arrivals {
  /** Called once a change is durable. Must not block. */
  interface Listener {
    void changed(JobRecord job, Collection<Envelope> added);
  }

  private final Map<UUID, Set<Listener>> listeners = new ConcurrentHashMap<>();

  /** Listens until {@code until} completes in any way. */
  void listen(UUID job, Listener listener, CompletableFuture<?> until) {
    listeners.compute(
        job,
        (unused, others) -> {
          Set<Listener> all = others == null ? ConcurrentHashMap.newKeySet(2) : others;
          all.add(listener);
          return all;
        });
    until.whenComplete(
        (result, failure) ->
            listeners.computeIfPresent(
                job, (unused, all) -> all.remove(listener) && all.isEmpty() ? null : all));
  }

  /** Completes when the job changes or the time is up. Cancel it to stop waiting. */
  CompletableFuture<Void> next(UUID job, Duration most) {
    CompletableFuture<Void> arrival = Async.after(most);
    listen(job, (record, added) -> arrival.complete(null), arrival);
    return arrival;
  }

  void announce(UUID job, JobRecord record, Collection<Envelope> added) {
    // A copy, since a listener that is woken may listen again.
    List.copyOf(listeners.getOrDefault(job, Set.of()))
        .forEach(listener -> listener.changed(record, added));
  }
}
