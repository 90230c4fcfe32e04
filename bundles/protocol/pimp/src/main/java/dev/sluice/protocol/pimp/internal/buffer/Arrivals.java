package dev.sluice.protocol.pimp.internal.buffer;

import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Wakes the polls that wait for a job. Only writes through this gateway are seen. */
final class Arrivals {
  private final Map<UUID, Map<Object, CompletableFuture<Void>>> waiting = new HashMap<>();

  /** Completes when the job changes or the time is up. Cancel it to stop waiting. */
  CompletableFuture<Void> next(UUID job, Duration most) {
    CompletableFuture<Void> arrival = Async.after(most);
    var ticket = new Object();
    synchronized (this) {
      waiting.computeIfAbsent(job, unused -> new HashMap<>()).put(ticket, arrival);
    }
    arrival.whenComplete((unused, cancellation) -> forget(job, ticket));
    return arrival;
  }

  void announce(UUID job) {
    Map<Object, CompletableFuture<Void>> woken;
    synchronized (this) {
      woken = waiting.remove(job);
    }
    if (woken != null) {
      woken.values().forEach(arrival -> arrival.complete(null));
    }
  }

  private synchronized void forget(UUID job, Object ticket) {
    Map<Object, CompletableFuture<Void>> others = waiting.get(job);
    if (others != null && others.remove(ticket) != null && others.isEmpty()) {
      waiting.remove(job);
    }
  }
}
