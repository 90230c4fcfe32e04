package dev.sluice.protocol.pimp.internal.buffer;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.Store.Outcome;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Names;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The jobs in a store: a record under {@code job/ID}, and each chunk as its JSON under {@code
 * chunk/ID/INDEX}. Every change expects the record that it was based on, so any number of gateways
 * may share them. Chunks expire with the job; the record stays a while longer as its tombstone.
 * Where the expiry moves, chunks have none of their own, and the {@link Janitor} erases them.
 */
record Jobs(Store store, Wire wire, Clock clock, long quota, Arrivals arrivals) {
  private static final Duration TOMBSTONE = Duration.ofHours(1);
  private static final int MAX_CONFLICTS = 200;
  private static final int PAGE_CHUNKS = 512;
  private static final HexFormat HEX = HexFormat.of();

  CompletableFuture<Optional<JobRecord>> find(UUID id) {
    return store.get(key(id)).thenApply(stored -> stored.map(JobRecord::decode));
  }

  /** Creates a job unless there is one. Gives the earlier one, if so. */
  CompletableFuture<Optional<JobRecord>> create(UUID id, Terms terms) {
    if (!Names.isRandom(id) && terms.readHash().isEmpty()) {
      throw new HttpException(
          400, "only a version 4 UUID cannot be guessed, so this id needs a read key");
    }
    JobRecord job = JobRecord.create(terms, clock.millis());
    // An earlier job of this id may have left chunks, if no gateway ran when it was due.
    Batch batch = save(new Batch().expectAbsent(key(id)).deleteAll(chunkPrefix(id)), id, job);
    Janitor.remind(batch, id, job);
    return commit(batch.quota(quota))
        .thenCompose(created -> created ? completedFuture(Optional.empty()) : find(id));
  }

  /** A job after a write, and how many chunks were new. */
  record Written(JobRecord job, int count) {}

  /** Stores all the chunks that are new, or none. */
  CompletableFuture<Written> write(UUID id, JobRecord seen, List<Envelope> chunks) {
    return update(id, seen, 0, job -> tryWrite(id, job.requireWritable(clock.millis()), chunks));
  }

  /** Erases a job's chunks, and leaves its tombstone. */
  CompletableFuture<JobRecord> cancel(UUID id, JobRecord seen) {
    return update(
        id,
        seen,
        0,
        job -> change(basedOn(id, job).deleteAll(chunkPrefix(id)), id, job.cancelled(), List.of()));
  }

  /** Ends a job as stopped and keeps its chunks, unless it has ended already. */
  CompletableFuture<JobRecord> stop(UUID id, JobRecord seen) {
    return update(
        id,
        seen,
        0,
        job ->
            job.requireAlive(clock.millis()).end() == JobRecord.End.NOT_YET
                ? interrupt(id, job, JobRecord.End.STOPPED, Envelope.STOPPED)
                : completedFuture(Optional.of(job)));
  }

  /** Ends a job with an error, and tells whether it was still open. */
  CompletableFuture<Boolean> fail(UUID id, JobRecord seen, String reason) {
    return update(
        id,
        seen,
        0,
        job ->
            job.isOver() || job.expires() <= clock.millis()
                ? completedFuture(Optional.of(false))
                : interrupt(id, job, JobRecord.End.ERROR, reason)
                    .thenApply(failed -> failed.map(unused -> true)));
  }

  /**
   * Adds an error chunk, so that no consumer of the draft takes the job for complete. Tries once.
   */
  CompletableFuture<Optional<JobRecord>> interrupt(
      UUID id, JobRecord job, JobRecord.End how, String error) {
    long now = clock.millis();
    var chunks = new ArrayList<Envelope>();
    JobRecord before = job;
    if (job.chunks() == 0) {
      chunks.add(new Envelope(id, 0, wire.value(JobMetadata.UNKNOWN), false, null, now));
      before = job.with(chunks.get(0));
    }
    chunks.add(new Envelope(id, before.highest() + 1, "", true, error, now));
    return add(basedOn(id, job), id, before.interrupted(how), chunks);
  }

  /** A batch that erases the chunks of a job, if its record is still as it was found. */
  static Batch erasure(UUID id, Optional<JobRecord> found) {
    return found
        .map(job -> basedOn(id, job))
        .orElseGet(() -> new Batch().expectAbsent(key(id)))
        .deleteAll(chunkPrefix(id));
  }

  /** The JSON of the chunks from an index on, as far as they fit. */
  CompletableFuture<Store.Page> page(UUID id, long from, int maxBytes) {
    return store.list(chunkPrefix(id), key(id, from), PAGE_CHUNKS, maxBytes);
  }

  static long index(Store.Entry chunk) {
    return HexFormat.fromHexDigits(chunk.key(), chunk.key().length() - 8, chunk.key().length());
  }

  /** Repeats an attempt, which gives nothing on a conflict, with the record as it then is. */
  private <T> CompletableFuture<T> update(
      UUID id,
      JobRecord job,
      int conflicts,
      Function<JobRecord, CompletableFuture<Optional<T>>> attempt) {
    if (conflicts == MAX_CONFLICTS) {
      throw new HttpException(429, "too many write to this job at once");
    }
    Supplier<CompletableFuture<T>> again =
        () ->
            find(id)
                .thenApply(
                    found -> found.orElseThrow(() -> new HttpException(410, "the job has expired")))
                .thenCompose(current -> update(id, current, conflicts + 1, attempt));
    return Async.attempt(() -> attempt.apply(job))
        .thenCompose(result -> result.map(CompletableFuture::completedFuture).orElseGet(again));
  }

  private CompletableFuture<Optional<Written>> tryWrite(
      UUID id, JobRecord job, List<Envelope> chunks) {
    return missing(id, job, chunks)
        .thenCompose(
            fresh -> {
              if (fresh.isEmpty()) {
                return completedFuture(Optional.of(new Written(job, 0)));
              }
              return grow(id, job, fresh)
                  .thenApply(grown -> grown.map(record -> new Written(record, fresh.size())));
            });
  }

  /** The chunks that are not stored, in order. The first of each index wins. */
  private CompletableFuture<Collection<Envelope>> missing(
      UUID id, JobRecord job, List<Envelope> chunks) {
    var fresh = new TreeMap<Long, Envelope>();
    chunks.forEach(chunk -> fresh.putIfAbsent(chunk.index(), chunk));
    if (!job.hasGaps()) {
      return completedFuture(fresh.tailMap(job.highest(), false).values());
    }
    Iterator<Long> doubtful = fresh.headMap(job.highest(), true).keySet().iterator();
    return Async.repeat(
            () ->
                doubtful.hasNext()
                    ? store
                        .get(key(id, doubtful.next()))
                        .thenApply(
                            stored -> {
                              stored.ifPresent(unused -> doubtful.remove());
                              return true;
                            })
                    : completedFuture(false))
        .thenApply(unused -> fresh.values());
  }

  private CompletableFuture<Optional<JobRecord>> grow(
      UUID id, JobRecord job, Collection<Envelope> fresh) {
    Batch batch = basedOn(id, job);
    JobRecord grown = job;
    for (Envelope chunk : fresh) {
      if (chunk.index() == 0 && chunk.error() == null) {
        grown = grown.withEncoding(wire.metadata(chunk.value()));
      }
      grown = grown.with(chunk);
    }
    // A full store still takes the news that a job has failed.
    boolean onlyAnError =
        fresh.stream().allMatch(chunk -> chunk.error() != null && chunk.value().isEmpty());
    return add(onlyAnError ? batch : batch.quota(quota), id, grown, fresh);
  }

  private CompletableFuture<Optional<JobRecord>> add(
      Batch batch, UUID id, JobRecord grown, Collection<Envelope> chunks) {
    JobRecord job = grown.writtenAt(clock.millis());
    Instant expires =
        job.terms().life() == Terms.Life.FIXED ? Instant.ofEpochMilli(job.expires()) : Batch.NEVER;
    chunks.forEach(chunk -> batch.put(key(id, chunk.index()), wire.encode(chunk), expires));
    if (job.isOver()) {
      Janitor.remind(batch, id, job);
    }
    return change(batch, id, job, chunks);
  }

  /** Saves a record with a batch, and announces it. Gives nothing on a conflict. */
  private CompletableFuture<Optional<JobRecord>> change(
      Batch batch, UUID id, JobRecord job, Collection<Envelope> added) {
    return commit(save(batch, id, job))
        .thenApply(
            done -> {
              if (!done) {
                return Optional.empty();
              }
              arrivals.announce(id, job, added);
              return Optional.of(job);
            });
  }

  /** Gives false on a conflict. */
  private CompletableFuture<Boolean> commit(Batch batch) {
    return store
        .commit(batch)
        .thenApply(
            outcome -> {
              if (outcome == Outcome.FULL) {
                throw new HttpException(429, "the buffer is full (quota)");
              }
              return outcome == Outcome.COMMITTED;
            });
  }

  private static Batch basedOn(UUID id, JobRecord job) {
    return new Batch().expect(key(id), job.encode());
  }

  private static Batch save(Batch batch, UUID id, JobRecord job) {
    Instant gone = Instant.ofEpochMilli(job.expires()).plus(TOMBSTONE);
    // An expiry that moves with each token would be indexed anew with each.
    boolean moves = job.terms().life() != Terms.Life.FIXED && !job.isOver();
    return batch.put(
        key(id), job.encode(), moves ? gone.truncatedTo(ChronoUnit.MINUTES).plusSeconds(60) : gone);
  }

  private static String key(UUID id) {
    return "job/" + id;
  }

  private static String key(UUID id, long index) {
    return chunkPrefix(id) + HEX.toHexDigits((int) Math.min(index, Integer.MAX_VALUE));
  }

  private static String chunkPrefix(UUID id) {
    return "chunk/" + id + "/";
  }
}
