package dev.sluice.protocol.pimp.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.kit.Backoff;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.JsonSlicer;
import dev.sluice.protocol.pimp.internal.wire.Reassembly;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * The consumer of one job. It reads a reply only as fast as its stream is read, and keeps its own
 * cursor, since {@code nextIndex} jumps gaps. Each action follows the last, so no state needs a
 * lock.
 */
final class Poller {
  /** Other buffers may hold longer values than ours. */
  private static final int MAX_CHUNK_JSON = 8 << 20;

  private final Calls calls;
  private final Wire wire;
  private final URI url;
  private final UUID job;
  private final Options options;
  private final Reassembly reassembly;
  private final Backoff backoff;
  private final Duration stall;
  private final int waitMs;
  private final CompletableFuture<ByteStream> opened = new CompletableFuture<>();
  private @Nullable StreamPipe pipe;
  private int idlePolls;
  private long lastProgress = System.nanoTime();

  Poller(Calls calls, Wire wire, URI url, UUID job, Options options) {
    this.calls = calls;
    this.wire = wire;
    this.url = url;
    this.job = job;
    this.options = options;
    reassembly = new Reassembly(wire);
    long poll = options.get(ClientOptions.POLL);
    backoff =
        new Backoff(
            Duration.ofMillis(poll),
            Duration.ofMillis(Math.max(poll, options.get(ClientOptions.MAX_POLL))));
    stall = Duration.ofMillis(options.get(ClientOptions.STALL));
    waitMs = (int) Math.min(options.get(ClientOptions.WAIT), stall.toMillis());
  }

  /** Completes once the metadata is in. Cancelling the future before that stops the polls. */
  CompletableFuture<ByteStream> start() {
    Async.repeat(this::round).whenComplete((unused, failure) -> settle(failure));
    return opened;
  }

  private CompletableFuture<Boolean> round() {
    if (isAbandoned()) {
      throw new CancelledException("the job is no longer read");
    }
    long cursor = reassembly.cursor();
    long began = System.nanoTime();
    return poll(cursor)
        .handle((unused, failure) -> pause(reassembly.cursor() > cursor, began, failure))
        .thenCompose(
            pause ->
                pause
                    .map(time -> Async.after(time).thenApply(unused -> true))
                    .orElse(completedFuture(false)));
  }

  private CompletableFuture<Void> poll(long from) {
    URI query = URI.create(url + "?from=" + from + (waitMs > 0 ? "&wait=" + waitMs : ""));
    JsonSlicer slicer = JsonSlicer.chunks(MAX_CHUNK_JSON);
    Optional<String> key = options.find(ClientOptions.READ_KEY);
    return calls
        .once(HttpRequest.of("GET", query), key)
        .thenCompose(
            response -> ByteStreams.forEach(response.body(), bytes -> take(slicer.feed(bytes))))
        .thenRun(() -> wire.checkBatch(slicer));
  }

  private CompletableFuture<Void> take(List<byte[]> chunks) {
    Iterator<byte[]> rest = chunks.iterator();
    return Async.repeat(
        () ->
            rest.hasNext()
                ? take(wire.envelope(job, rest.next())).thenApply(unused -> true)
                : completedFuture(false));
  }

  private CompletableFuture<Void> take(Envelope chunk) {
    long cursor = reassembly.cursor();
    List<ByteBuffer> bytes = reassembly.accept(chunk);
    CompletableFuture<Void> read = completedFuture(null);
    if (reassembly.cursor() == cursor) {
      return read;
    }
    StreamPipe out = pipe();
    for (ByteBuffer piece : bytes) {
      read = out.write(piece);
    }
    // Time spent waiting for our own reader is no stall of the sender's.
    return read.thenRun(() -> lastProgress = System.nanoTime());
  }

  private StreamPipe pipe() {
    if (pipe == null) {
      JobMetadata metadata = reassembly.metadata().orElseThrow();
      // With no room to spare, all that precedes an error chunk is read before the stream fails.
      pipe = new StreamPipe(metadata.describe(job), 1);
      ByteStream stream =
          metadata.gzip()
              ? Gunzip.of(pipe.stream(), options.get(ClientOptions.INFLATED))
              : pipe.stream();
      if (!opened.complete(stream)) {
        stream.cancel(new CancelledException("the job is no longer read"));
      }
    }
    return pipe;
  }

  /** How long until the next poll, or nothing if the job is complete. Throws if it has failed. */
  private Optional<Duration> pause(boolean progressed, long began, @Nullable Throwable failure) {
    if (reassembly.isDone()) {
      return Optional.empty();
    }
    long now = System.nanoTime();
    Duration left = calls.patience(stall).minusNanos(now - lastProgress);
    if (failure != null && (!Calls.isTransient(failure) || left.isNegative())) {
      throw new CompletionException(StreamException.unwrap(failure));
    }
    if (left.isNegative()) {
      throw new StreamException(
          "chunk %d did not come within %d ms%s (consumer.stallTimeoutMs)"
              .formatted(
                  reassembly.cursor(),
                  stall.toMillis(),
                  pipe == null ? "; the job is unknown or not started" : ""));
    }
    Duration pause = backoff(progressed);
    if (failure != null) {
      pause = Collections.max(List.of(pause, RefusedException.retryAfter(failure)));
    } else if (waitMs > 0) {
      pause = progressed ? Duration.ZERO : pause.minusNanos(now - began);
    }
    return Optional.of(Collections.min(List.of(pause, left)));
  }

  /** The pause doubles with each poll in a row that brought nothing new. */
  Duration backoff(boolean progressed) {
    idlePolls = progressed ? 0 : idlePolls + 1;
    return backoff.after(Math.max(0, idlePolls - 1));
  }

  private boolean isAbandoned() {
    return opened.isCompletedExceptionally() || (pipe != null && pipe.cancelled().isDone());
  }

  private void settle(@Nullable Throwable failure) {
    if (failure == null) {
      pipe().complete();
    } else if (pipe != null) {
      pipe.fail(Client.failure(job, failure));
    } else {
      opened.completeExceptionally(Client.failure(job, failure));
    }
  }
}
