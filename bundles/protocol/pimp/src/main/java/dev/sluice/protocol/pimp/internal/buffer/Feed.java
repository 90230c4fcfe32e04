package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.protocol.pimp.internal.client.Alarm;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/**
 * A job's chunks for one reader, in order and as they come. A reader that keeps up is handed each
 * write once it is durable. One that does not, or whose job another gateway writes, reads the
 * store.
 */
final class Feed {
  private static final int MAX_HANDED = 16 * 1024;
  private static final int CHUNK_OVERHEAD = 100;
  private static final int PAGE_BYTES = 32 * 1024;

  /** How often to look for what another gateway writes. */
  private static final Duration RECHECK = Duration.ofMillis(100);

  /** The same while this gateway writes the job, and another could only end it. */
  private static final Duration RECHECK_OWN = Duration.ofMillis(500);

  /**
   * Some chunks, or none if it has been quiet for a moment.
   *
   * @param over the job, if nothing follows these chunks
   */
  record Portion(List<Envelope> chunks, Optional<JobRecord> over) {}

  private final Jobs jobs;
  private final Wire wire;
  private final Clock clock;
  private final UUID id;
  final Backlog backlog;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final Alarm alarm = new Alarm();
  private final List<Envelope> ready = new ArrayList<>();
  private CompletableFuture<Void> waiting = completedFuture(null);
  private Optional<JobRecord> over = Optional.empty();
  private long readySize;
  private long cursor;
  private boolean behind = true;
  private boolean looking;
  private boolean own;

  Feed(Jobs jobs, Wire wire, Clock clock, UUID id, Backlog backlog) {
    this.backlog = backlog;
    this.jobs = jobs;
    this.wire = wire;
    this.clock = clock;
    this.id = id;
  }

  Feed listenTo(Arrivals arrivals) {
    arrivals.listen(id, this::changed, closed);
    return this;
  }

  /** One call at a time. Fails with a 410 once the job is erased. */
  CompletableFuture<Portion> next() {
    CompletableFuture<Void> pause;
    synchronized (this) {
      if (ready.isEmpty() && !behind) {
        waiting = alarm.in(own ? RECHECK_OWN : RECHECK);
      }
      pause = waiting;
    }
    return pause.thenCompose(unused -> lookUnlessReady()).thenApply(unused -> take());
  }

  void close() {
    closed.complete(null);
  }

  private void changed(JobRecord job, Collection<Envelope> added) {
    CompletableFuture<Void> woken;
    synchronized (this) {
      own = true;
      long size = added.stream().mapToLong(chunk -> CHUNK_OVERHEAD + chunk.value().length()).sum();
      boolean follows =
          !added.isEmpty() && !job.hasGaps() && cursor + added.size() == job.highest() + 1;
      if (follows && !looking && readySize + size <= MAX_HANDED) {
        readySize += size;
        accept(job, added);
      } else {
        behind = true;
      }
      woken = waiting;
    }
    woken.complete(null);
  }

  private CompletableFuture<Void> lookUnlessReady() {
    long from;
    synchronized (this) {
      if (!ready.isEmpty()) {
        return completedFuture(null);
      }
      looking = true;
      behind = false;
      from = cursor;
    }
    return jobs.find(id)
        .thenApply(job -> job.orElseThrow(() -> new HttpException(410, "the job has expired")))
        .thenCompose(job -> read(job.requireAlive(clock.millis()), from))
        .exceptionallyCompose(
            // A browser that met a 503 would never come back, so its connection sits an outage out.
            failure ->
                StreamException.unwrap(failure) instanceof StoreUnavailableException
                    ? completedFuture(null)
                    : failedFuture(failure));
  }

  private CompletableFuture<Void> read(JobRecord job, long from) {
    if (from > job.highest()) {
      return completedFuture(null);
    }
    return backlog
        .admit(
            () ->
                closed.isDone()
                    ? failedFuture(new CancelledException("the reader has gone"))
                    : jobs.page(id, from, PAGE_BYTES))
        .thenAccept(
            page -> {
              var run = new ArrayList<Envelope>();
              for (Store.Entry entry : page.entries()) {
                // What is younger than the record waits for the next look, which tells how it
                // ended.
                if (Jobs.index(entry) == from + run.size() && Jobs.index(entry) <= job.highest()) {
                  run.add(wire.envelope(id, ByteStreams.toArray(entry.value())));
                }
              }
              synchronized (this) {
                accept(job, run);
                behind |= !run.isEmpty() && cursor <= job.highest();
                if (run.isEmpty() && job.isOver() && job.hasGaps()) {
                  over = Optional.of(job);
                }
              }
            });
  }

  private void accept(JobRecord job, Collection<Envelope> chunks) {
    ready.addAll(chunks);
    cursor += chunks.size();
    if (job.isOver() && cursor > job.highest()) {
      over = Optional.of(job);
    }
  }

  private synchronized Portion take() {
    var portion = new Portion(List.copyOf(ready), over);
    ready.clear();
    readySize = 0;
    looking = false;
    return portion;
  }
}
