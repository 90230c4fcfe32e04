package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.Async;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Erases the jobs whose expiry moves, and fails the runs whose gateway is gone. Each such job has a
 * reminder under {@code due/TIME/ID}, which any gateway on the store may act on.
 */
final class Janitor {
  private static final Logger LOG = System.getLogger(Janitor.class.getName());
  private static final String PREFIX = "due/";
  private static final Duration PAUSE = Duration.ofSeconds(1);
  private static final int PAGE = 32;

  private final Store store;
  private final Jobs jobs;
  private final Clock clock;
  private volatile boolean closed;

  Janitor(Store store, Jobs jobs, Clock clock) {
    this.store = store;
    this.jobs = jobs;
    this.clock = clock;
  }

  /** Adds a job's reminder to a batch, if it needs one. */
  static Batch remind(Batch batch, UUID id, JobRecord job) {
    return job.terms().life() == Terms.Life.FIXED
        ? batch
        : batch.put(key(job.due()) + id, new byte[] {1}, Batch.NEVER);
  }

  void start() {
    Async.after(PAUSE)
        .thenRun(
            () -> {
              if (!closed) {
                sweep()
                    .whenComplete(
                        (unused, failure) -> {
                          if (failure != null) {
                            LOG.log(Level.DEBUG, "pimp: cannot erase expired jobs now", failure);
                          }
                          start();
                        });
              }
            });
  }

  void close() {
    closed = true;
  }

  /** Acts on all reminders that are due. One that fails stays for the next sweep. */
  CompletableFuture<Void> sweep() {
    long now = clock.millis();
    var from = new AtomicReference<>(PREFIX);
    return Async.repeat(
        () ->
            store
                .list(PREFIX, requireNonNull(from.get()), PAGE, Integer.MAX_VALUE)
                .thenCompose(
                    page -> {
                      page.next().ifPresent(from::set);
                      List<CompletableFuture<?>> work = new ArrayList<>();
                      for (Store.Entry entry : page.entries()) {
                        if (entry.key().compareTo(key(now + 1)) < 0) {
                          work.add(Async.attempt(() -> settle(entry.key(), now)));
                        }
                      }
                      return Async.all(work)
                          .handle(
                              (unused, failure) -> work.size() == PAGE && page.next().isPresent());
                    }));
  }

  private CompletableFuture<Store.Outcome> settle(String reminder, long now) {
    UUID id = UUID.fromString(reminder.substring(reminder.lastIndexOf('/') + 1));
    return jobs.find(id)
        .thenCompose(
            found -> {
              if (found.isEmpty() || found.get().expires() <= now) {
                return store.commit(Jobs.erasure(id, found).delete(reminder));
              }
              JobRecord job = found.get();
              if (job.due() > now) {
                return store.commit(remind(new Batch().delete(reminder), id, job));
              }
              return jobs.interrupt(
                      id, job, JobRecord.End.ERROR, "the gateway that ran the job is gone")
                  .thenApply(
                      failed ->
                          failed.isPresent() ? Store.Outcome.COMMITTED : Store.Outcome.CONFLICT);
            });
  }

  private static String key(long time) {
    return PREFIX + HexFormat.of().toHexDigits(time) + "/";
  }
}
