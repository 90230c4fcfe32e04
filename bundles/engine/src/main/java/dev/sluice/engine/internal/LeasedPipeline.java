package dev.sluice.engine.internal;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.engine.internal.flow.Planner;
import dev.sluice.engine.internal.plugin.Lease;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A plan that keeps its plug-ins until it is closed and its last transfer has ended. */
final class LeasedPipeline implements Pipeline {
  private final String route;
  private final Planner.Plan plan;
  private final Transfers all;
  private final Set<Transfer> running = new HashSet<>();
  private boolean closed;

  LeasedPipeline(String route, Planner.Plan plan, Transfers all) {
    this.route = route;
    this.plan = plan;
    this.all = all;
    plan.leases().forEach(lease -> lease.revoked().thenAccept(this::cancelAll));
  }

  @Override
  public boolean yieldsMany() {
    return plan.yieldsMany();
  }

  @Override
  public Transfer run(ByteStream input, Sink sink) {
    RunningTransfer transfer;
    synchronized (this) {
      if (closed) {
        throw new IllegalStateException("the pipeline is closed");
      }
      transfer = all.begin(route, input.metadata());
      running.add(transfer);
    }
    transfer.start(plan.stage(), input, sink, () -> ended(transfer));
    return transfer;
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    releaseIfIdle();
  }

  private void ended(Transfer transfer) {
    all.end(transfer);
    synchronized (this) {
      running.remove(transfer);
    }
    releaseIfIdle();
  }

  private void releaseIfIdle() {
    synchronized (this) {
      if (!closed || !running.isEmpty()) {
        return;
      }
    }
    plan.leases().forEach(Lease::close);
  }

  private void cancelAll(String reason) {
    List<Transfer> transfers;
    synchronized (this) {
      transfers = List.copyOf(running);
    }
    transfers.forEach(transfer -> transfer.cancel(reason));
  }
}
