package dev.sluice.engine.internal;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Metadata;
import dev.sluice.engine.internal.flow.Cores;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;

/** The transfers under way in one engine. */
final class Transfers {
  private final AtomicLong lastId = new AtomicLong();
  private final Map<Long, Transfer> running = new ConcurrentSkipListMap<>();
  private final Cores cores;
  private final Counters counters;

  Transfers(Cores cores, Counters counters) {
    this.cores = cores;
    this.counters = counters;
  }

  RunningTransfer begin(String route, Metadata metadata) {
    var transfer = new RunningTransfer(lastId.incrementAndGet(), route, metadata, cores);
    running.put(transfer.id(), transfer);
    transfer
        .done()
        .whenComplete(
            (unused, failure) ->
                counters.increment(failure == null ? "streams.completed" : "streams.failed"));
    return transfer;
  }

  void end(Transfer transfer) {
    running.remove(transfer.id());
  }

  /** Oldest first. */
  List<Transfer> list() {
    return List.copyOf(running.values());
  }
}
