package dev.sluice.protocol.pimp.internal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpHandler;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.internal.client.ClientOptions.Compression;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Meta;
import dev.sluice.protocol.pimp.internal.wire.Segmenter;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Writes one stream as one job: {@link #write}, and when that has ended, {@link #end}. Each action
 * follows the last, so no state needs a lock. Nothing more is read while a batch is on its way.
 */
public final class Sender implements JobWriter {
  /** A run that is silent for much longer is taken to have lost its gateway. */
  private static final int RUN_HEARTBEAT_MS = 10_000;

  private final Wire wire;
  private final Options options;
  private final Job job;
  private final Optional<Nearby> nearby;
  private final boolean run;
  private final ChunkWriter chunks;
  private final Duration flushInterval;
  private final Duration heartbeat;
  private final Alarm alarm = new Alarm();
  private @Nullable CompletableFuture<Optional<ByteBuffer>> reading;
  private String finalValue = "";
  private boolean started;

  /** A sender that posts to {@code writeUrl}, which is the whole URL of the job's chunks. */
  public Sender(
      HttpHandler http,
      Wire wire,
      URI writeUrl,
      Job job,
      Options options,
      Optional<Nearby> nearby) {
    this(new Calls(http, wire), wire, writeUrl, job, options, nearby, false);
  }

  /** The sender of a run. It holds no byte back, and keeps the details of a failure to itself. */
  public static Sender ofRun(
      HttpHandler http, Wire wire, URI writeUrl, Job job, Options options, Nearby nearby) {
    return new Sender(
        new Calls(http, wire), wire, writeUrl, job, options, Optional.of(nearby), true);
  }

  Sender(
      Calls calls,
      Wire wire,
      URI writeUrl,
      Job job,
      Options options,
      Optional<Nearby> nearby,
      boolean run) {
    this.nearby = nearby;
    this.run = run;
    this.wire = wire;
    this.options = options;
    this.job = job;
    chunks = new ChunkWriter(calls, wire, writeUrl, job, options, nearby);
    flushInterval = Duration.ofMillis(run ? 0 : options.get(ClientOptions.FLUSH));
    heartbeat =
        Duration.ofMillis(
            Math.min(
                options.get(ClientOptions.HEARTBEAT), run ? RUN_HEARTBEAT_MS : Integer.MAX_VALUE));
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    JobMetadata metadata = describe(stream.metadata());
    var segmenter = new Segmenter(metadata, options.get(ClientOptions.CHUNK_BYTES));
    started = true;
    chunks.add(wire.value(metadata));
    CompletableFuture<Throwable> halted =
        nearby.map(Nearby::halted).orElseGet(CompletableFuture::new);
    halted.thenAccept(stream::cancel);
    return flush()
        .thenCompose(unused -> Async.repeat(() -> step(stream, segmenter)))
        .whenComplete(
            (unused, failure) -> {
              halted.cancel(false);
              alarm.close();
              segmenter.close();
              if (failure != null) {
                stream.cancel(StreamException.unwrap(failure));
              }
            });
  }

  @Override
  public CompletableFuture<Void> end(@Nullable Throwable failure) {
    if (!started) {
      started = true;
      chunks.add(wire.value(JobMetadata.UNKNOWN));
    }
    if (failure == null) {
      chunks.addFinal(finalValue, null);
      return flush().exceptionallyCompose(this::end);
    }
    // The error goes in a batch of its own, since the data before it may yet be refused.
    return flush()
        .exceptionally(alsoFailed -> null)
        .thenCompose(unused -> report(failure))
        .handle((unused, alsoFailed) -> failure)
        .thenCompose(CompletableFuture::failedFuture);
  }

  private CompletableFuture<Void> report(Throwable failure) {
    if (!chunks.isBroken()) {
      chunks.addFinal("", run ? Reasons.ofRun(failure) : Reasons.of(failure));
    }
    return flush();
  }

  private CompletableFuture<Boolean> step(ByteStream stream, Segmenter segmenter) {
    if (chunks.isFull()
        || (!chunks.isEmpty() && chunks.sinceFlush().compareTo(flushInterval) >= 0)) {
      return flush().thenApply(unused -> true);
    }
    if (reading == null) {
      reading = stream.read(segmenter.room());
    }
    CompletableFuture<Optional<ByteBuffer>> next = reading;
    if (!next.isDone()) {
      return idle(segmenter, next).thenApply(unused -> true);
    }
    reading = null;
    if (next.isCompletedExceptionally()) {
      drain(segmenter);
    }
    return next.thenCompose(
        bytes -> {
          if (bytes.isEmpty()) {
            return finish(segmenter).thenApply(unused -> false);
          }
          segmenter.add(bytes.get()).forEach(chunks::add);
          return completedFuture(true);
        });
  }

  /** The source has nothing ready: what it gave so far becomes a chunk, and the clock decides. */
  private CompletableFuture<?> idle(Segmenter segmenter, CompletableFuture<?> next) {
    drain(segmenter);
    Duration left = (chunks.isEmpty() ? heartbeat : flushInterval).minus(chunks.sinceFlush());
    if (chunks.isFull() || left.isNegative()) {
      if (chunks.isEmpty()) {
        chunks.add("");
      }
      return flush();
    }
    CompletableFuture<Void> woken = alarm.in(left);
    next.whenComplete((unused, failure) -> woken.complete(null));
    return woken;
  }

  private CompletableFuture<Void> finish(Segmenter segmenter) {
    List<String> values = segmenter.finish();
    values.subList(0, values.size() - 1).forEach(chunks::add);
    finalValue = values.get(values.size() - 1);
    return flush();
  }

  private CompletableFuture<Void> flush() {
    return chunks
        .flush()
        .exceptionallyCompose(failure -> failedFuture(Client.failure(job.id(), failure)));
  }

  private void drain(Segmenter segmenter) {
    (run ? segmenter.flushPadded() : segmenter.flush()).forEach(chunks::add);
  }

  /** What chunk 0 says of a stream. */
  public JobMetadata describe(Metadata stream) {
    String type =
        options
            .find(ClientOptions.TYPE)
            .or(stream::contentType)
            .filter(JobMetadata::isContentType)
            .orElse(JobMetadata.UNKNOWN.contentType());
    boolean gzip = options.get(ClientOptions.COMPRESSION) == Compression.GZIP;
    boolean base64 =
        switch (options.get(ClientOptions.ENCODING)) {
          case AUTO -> gzip || !JobMetadata.promisesUtf8(type);
          case IDENTITY -> false;
          case BASE64 -> true;
        };
    Long length = gzip || stream.length().isEmpty() ? null : stream.length().getAsLong();
    var attributes = new HashMap<>(stream.attributes());
    options
        .find(ClientOptions.META)
        .ifPresent(json -> attributes.putAll(Meta.attributes(wire, json)));
    return new JobMetadata(type, base64, gzip, length, stream.name(), attributes);
  }
}
