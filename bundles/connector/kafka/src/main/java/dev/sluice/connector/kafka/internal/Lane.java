package dev.sluice.connector.kafka.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.Engine;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Backoff;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** The records of one partition, which go through the route one after the other. */
final class Lane {
  private static final Backoff PAUSES = new Backoff(Duration.ofMillis(500), Duration.ofSeconds(32));

  /** Decides what becomes of a record whose route has failed. Yields whether it is dealt with. */
  interface Fallback {
    CompletableFuture<Boolean> onFailure(ConsumerRecord<byte[], byte[]> entry, Throwable failure);
  }

  private final Sink route;
  private final Engine engine;
  private final Fallback fallback;
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private CompletableFuture<Void> busy = completedFuture(null);
  private volatile long done = -1;
  private volatile @Nullable Metadata underWay;
  private int failures;

  Lane(Sink route, Engine engine, Fallback fallback) {
    this.route = route;
    this.engine = engine;
    this.fallback = fallback;
  }

  /** Takes more records, once it is idle. */
  void take(List<ConsumerRecord<byte[], byte[]>> records) {
    var rest = new ArrayDeque<>(records);
    busy =
        Async.repeat(
            () -> rest.isEmpty() || stopped.isDone() ? completedFuture(false) : deliver(rest));
  }

  /** The offset to commit, or -1 before the first record is through. */
  long done() {
    return done;
  }

  CompletableFuture<Void> busy() {
    return busy;
  }

  /** Begins no further record. */
  void stop() {
    stopped.complete(null);
  }

  /** A step may have read all of the record long ago, so only the engine can end its work. */
  void cancel(String reason) {
    engine.transfers().stream().filter(this::isOwn).forEach(transfer -> transfer.cancel(reason));
  }

  @SuppressWarnings("ReferenceEquality") // Another group's route may have an equal record.
  private boolean isOwn(Transfer transfer) {
    return transfer.metadata() == underWay;
  }

  private CompletableFuture<Boolean> deliver(Deque<ConsumerRecord<byte[], byte[]>> rest) {
    ConsumerRecord<byte[], byte[]> entry = rest.element();
    ByteStream stream = Records.stream(entry);
    underWay = stream.metadata();
    return Async.attempt(() -> route.write(stream))
        .thenApply(unused -> true)
        .exceptionallyCompose(
            failure ->
                stopped.isDone() ? completedFuture(false) : fallback.onFailure(entry, failure))
        .thenCompose(
            dealtWith -> {
              if (dealtWith) {
                failures = 0;
                done = rest.remove().offset() + 1;
                return completedFuture(true);
              }
              return Async.after(PAUSES.after(failures++)).applyToEither(stopped, unused -> true);
            });
  }
}
