package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.protocol.pimp.internal.client.Nearby;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A job that this gateway writes. It remembers the record, so a write is one call of the store. */
final class OwnJob implements Nearby {
  /** How often a quiet job looks for a stop through another gateway. */
  private static final Duration RECHECK = Duration.ofMillis(250);

  private final Jobs jobs;
  private final Arrivals arrivals;
  private final Clock clock;
  private final UUID id;
  private volatile @Nullable JobRecord known;
  private volatile boolean busy;

  OwnJob(Jobs jobs, Arrivals arrivals, Clock clock, UUID id) {
    this.jobs = jobs;
    this.arrivals = arrivals;
    this.clock = clock;
    this.id = id;
  }

  @Override
  public CompletableFuture<?> write(List<Envelope> chunks) {
    JobRecord last = known;
    known = null;
    busy = true;
    return (last == null ? jobs.find(id).thenApply(Optional::orElseThrow) : completedFuture(last))
        .thenCompose(job -> jobs.write(id, job, chunks))
        .thenAccept(written -> known = written.job());
  }

  @Override
  public CompletableFuture<Throwable> halted() {
    var halted = new CompletableFuture<Throwable>();
    arrivals.listen(id, (job, added) -> check(job, halted), halted);
    Async.repeat(
        () ->
            Async.after(RECHECK)
                .thenCompose(unused -> look(halted))
                .handle((unused, unavailable) -> !halted.isDone()));
    return halted;
  }

  /** A job that is being written hears of a stop from its next write. */
  private CompletableFuture<Void> look(CompletableFuture<Throwable> halted) {
    if (busy || halted.isDone()) {
      busy = false;
      return completedFuture(null);
    }
    return jobs.find(id).thenAccept(found -> found.ifPresent(job -> check(job, halted)));
  }

  private void check(JobRecord job, CompletableFuture<Throwable> halted) {
    try {
      job.requireWritable(clock.millis());
    } catch (HttpException gone) {
      String reason = StreamException.describe(gone);
      halted.complete(
          job.end() == JobRecord.End.STOPPED
              ? new CancelledException(reason)
              : new StreamException(reason));
    }
  }
}
