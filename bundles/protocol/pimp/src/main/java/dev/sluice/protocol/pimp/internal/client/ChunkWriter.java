package dev.sluice.protocol.pimp.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Numbers a job's chunks and posts them in batches, one request at a time. */
final class ChunkWriter {
  /** A batch is sent once it is this long, however few its chunks. */
  private static final int FULL_BYTES = 1 << 20;

  /** Refusals after which a buffer will still take an error chunk. */
  private static final Set<Integer> SURVIVABLE = Set.of(400, 413, 429);

  /**
   * A value up to this long is not encoded just to be measured. A character takes six bytes at
   * most.
   */
  private static final int SHORT_VALUE = 512;

  private record Queued(Envelope chunk, int bytes) {}

  private final Calls calls;
  private final Wire wire;
  private final URI url;
  private final Job job;
  private final int batchSize;
  private final Duration patience;
  private final Optional<Nearby> nearby;
  private final Deque<Queued> queued = new ArrayDeque<>();
  private long queuedBytes;
  private long written;
  private long lastFlush = System.nanoTime();
  private boolean broken;

  ChunkWriter(Calls calls, Wire wire, URI url, Job job, Options options, Optional<Nearby> nearby) {
    this.nearby = nearby;
    this.calls = calls;
    this.wire = wire;
    this.url = url;
    this.job = job;
    batchSize = options.get(ClientOptions.BATCH);
    patience = Duration.ofMillis(options.get(ClientOptions.RETRY));
  }

  void add(String value) {
    queue(value, false, null);
  }

  void addFinal(String value, @Nullable String error) {
    queue(value, true, error);
  }

  boolean isEmpty() {
    return queued.isEmpty();
  }

  boolean isFull() {
    return queued.size() >= batchSize || queuedBytes >= FULL_BYTES;
  }

  /** Whether the buffer is past taking even an error chunk. */
  boolean isBroken() {
    return broken;
  }

  Duration sinceFlush() {
    return Duration.ofNanos(System.nanoTime() - lastFlush);
  }

  /** Posts all that is queued. On failure the rest is dropped, and its indexes are free again. */
  CompletableFuture<Void> flush() {
    return Async.repeat(
            () -> isEmpty() ? completedFuture(false) : postBatch().thenApply(unused -> true))
        .whenComplete(
            (unused, failure) -> {
              lastFlush = System.nanoTime();
              if (failure != null) {
                queued.clear();
                queuedBytes = 0;
                broken =
                    written == 0
                        || !(failure instanceof RefusedException refused
                            && SURVIVABLE.contains(refused.status()));
              }
            });
  }

  private void queue(String value, boolean done, @Nullable String error) {
    long index = written + queued.size();
    var chunk = new Envelope(job.id(), index, value, done, error, System.currentTimeMillis());
    int bytes =
        value.length() <= SHORT_VALUE && error == null
            ? 6 * value.length() + 200
            : wire.encode(chunk).length;
    queued.add(new Queued(chunk, bytes));
    queuedBytes += bytes;
  }

  private CompletableFuture<Void> postBatch() {
    var batch = new ArrayList<Queued>();
    for (int size = 0; !queued.isEmpty() && batch.size() < batchSize && size < FULL_BYTES; ) {
      Queued next = queued.remove();
      size += next.bytes();
      queuedBytes -= next.bytes();
      batch.add(next);
    }
    // The first batch is always posted, which proves the key.
    if (nearby.isEmpty() || written == 0) {
      return post(batch);
    }
    return Async.attempt(
            () ->
                nearby
                    .get()
                    .write(batch.stream().map(Queued::chunk).toList())
                    .thenRun(() -> written += batch.size()))
        .exceptionallyCompose(failure -> post(batch));
  }

  private CompletableFuture<Void> post(List<Queued> batch) {
    var body = new ByteArrayOutputStream();
    for (Queued chunk : batch) {
      body.writeBytes((body.size() == 0 ? "{\"chunks\":[" : ",").getBytes(UTF_8));
      body.writeBytes(wire.encode(chunk.chunk()));
    }
    body.writeBytes("]}".getBytes(UTF_8));
    return calls
        .send("POST", url, Optional.of(job.writeKey()), body.toByteArray(), patience)
        .thenAccept(
            answer -> {
              // A buffer ignores duplicates, so a second stream would vanish without a word.
              if (written == 0 && !answer.retried() && wroteNothing(answer.body().array())) {
                throw new StreamException("it already holds a stream");
              }
              written += batch.size();
            });
  }

  private boolean wroteNothing(byte[] reply) {
    try {
      return wire.decode("a reply", reply).get("written", Long.class) == 0;
    } catch (CodecException e) {
      return false;
    }
  }
}
