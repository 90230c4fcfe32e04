package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Metadata;
import dev.sluice.engine.internal.flow.Planner;
import dev.sluice.engine.internal.naming.Delivery;
import dev.sluice.engine.internal.naming.NameOwner;
import dev.sluice.engine.internal.plugin.Lease;
import dev.sluice.engine.internal.resume.Progress;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Steps and sinks as built from one set of plug-ins. Once retired it admits no stream, and gives up
 * its plug-ins when the last one has left.
 */
public final class Generation {
  private static final Logger LOG = System.getLogger(Generation.class.getName());

  private final Planner.Plan plan;
  private final List<Sink> sinks;
  private final List<Lease<?>> leases;
  private final Set<Transfer> running = new HashSet<>();
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private boolean retired;

  /** Takes over the sinks and the leases, among which are the plan's. */
  Generation(Planner.Plan plan, List<Sink> sinks, List<Lease<?>> leases) {
    this.plan = plan;
    this.sinks = sinks;
    this.leases = leases;
    for (Lease<?> lease : leases) {
      lease.outdated().thenRun(this::retire);
      lease.revoked().thenAccept(this::cancelAll);
    }
  }

  Planner.Plan plan() {
    return plan;
  }

  /** The way into this generation's sinks, for the transfer of one stream. */
  Delivery deliver(Metadata input) {
    List<Delivery> each =
        sinks.stream()
            .map(sink -> Delivery.to(sink, input, new NameOwner(), plan.spec().namesByOrigin()))
            .toList();
    return each.size() == 1 ? each.get(0) : new Tee(each, sinks);
  }

  /** The way into the only sink, for a stream that carries on from where it had got to. */
  Delivery deliver(Metadata input, Progress progress) {
    return progress.deliverTo(sinks.get(0), input);
  }

  synchronized boolean isRetired() {
    return retired;
  }

  synchronized boolean admit(Transfer transfer) {
    return !retired && running.add(transfer);
  }

  void leave(Transfer transfer) {
    synchronized (this) {
      if (!running.remove(transfer) || !retired || !running.isEmpty()) {
        return;
      }
    }
    release();
  }

  /** Returns at once, with a future that completes when the sinks are closed. */
  public CompletableFuture<Void> retire() {
    boolean idle;
    synchronized (this) {
      idle = !retired && running.isEmpty();
      retired = true;
    }
    if (idle) {
      release();
    }
    return released;
  }

  private void release() {
    Runnable close =
        () -> {
          close(sinks, leases);
          released.complete(null);
        };
    if (sinks.isEmpty()) {
      close.run();
    } else {
      Async.run(close);
    }
  }

  /** May block. */
  static void close(List<Sink> sinks, List<Lease<?>> leases) {
    for (Sink sink : sinks) {
      try {
        sink.close();
      } catch (RuntimeException | LinkageError e) {
        LOG.log(Level.WARNING, "a sink did not close", e);
      }
    }
    leases.forEach(Lease::close);
  }

  private void cancelAll(String reason) {
    List<Transfer> transfers;
    synchronized (this) {
      transfers = List.copyOf(running);
    }
    transfers.forEach(transfer -> transfer.cancel(reason));
  }
}
