package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.engine.internal.flow.WholeStream;
import dev.sluice.engine.internal.naming.Outlet;
import dev.sluice.engine.internal.plugin.Lease;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Steps and sinks as built from one set of plug-ins. Once retired it admits no stream, and gives up
 * its plug-ins when the last one has left.
 */
public final class Generation {
  private static final Logger LOG = System.getLogger(Generation.class.getName());

  private final WholeStream steps;
  private final List<Outlet> sinks;
  private final Optional<Outlet> rejects;
  private final List<Lease<?>> leases;
  private final Set<Transfer> running = new HashSet<>();
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private boolean retired;

  /** Takes over the sinks and the leases, among which are the steps'. */
  Generation(
      WholeStream steps, List<Outlet> sinks, Optional<Outlet> rejects, List<Lease<?>> leases) {
    this.rejects = rejects;
    this.steps = steps;
    this.sinks = sinks;
    this.leases = leases;
    for (Lease<?> lease : leases) {
      lease.outdated().thenRun(this::retire);
      lease.revoked().thenAccept(this::cancelAll);
    }
  }

  WholeStream steps() {
    return steps;
  }

  List<Outlet> outlets() {
    return sinks;
  }

  /** The sink of the rejects, unless they go to one file or nowhere. */
  Optional<Outlet> rejects() {
    return rejects;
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
          steps.close();
          close(Stream.concat(sinks.stream(), rejects.stream()).toList(), leases);
          released.complete(null);
        };
    if (sinks.isEmpty() && rejects.isEmpty()) {
      close.run();
    } else {
      Async.run(close);
    }
  }

  /** May block. */
  static void close(List<Outlet> sinks, List<Lease<?>> leases) {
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
