package dev.sluice.engine.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.gateway.Status.Failure;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.flow.Cores;
import dev.sluice.engine.internal.flow.Stage;
import dev.sluice.engine.internal.naming.Delivery;
import dev.sluice.engine.internal.naming.Restamped;
import dev.sluice.engine.internal.resume.Progress;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** The transfers under way in one engine, and the latest that failed. */
final class Transfers {
  private static final int FAILURES_KEPT = 50;

  private final AtomicLong lastId = new AtomicLong();
  private final Map<Long, Transfer> running = new ConcurrentSkipListMap<>();
  private final Deque<Failure> failures = new ArrayDeque<>();
  private final Cores cores;
  private final Counters counters;

  Transfers(Cores cores, Counters counters) {
    this.cores = cores;
    this.counters = counters;
  }

  /** Moves a stream through the current generation, or through the next if there is none now. */
  Transfer run(
      String route,
      ByteStream input,
      Generations generations,
      Function<Generation, Delivery> deliveries,
      Optional<Progress> progress) {
    var transfer = new RunningTransfer(lastId.incrementAndGet(), route, input.metadata(), cores);
    running.put(transfer.id(), transfer);
    CompletableFuture<Generation> admitted = generations.admit(transfer);
    CompletableFuture<Delivery> delivery = admitted.thenApply(deliveries);
    Stage steps =
        admitted.isDone() && !admitted.isCompletedExceptionally()
            ? admitted.join().plan().stage()
            : once(admitted);
    Stage all =
        (stream, results, execution) ->
            steps
                .run(stream, results, execution)
                .thenCompose(unused -> delivery.thenCompose(Delivery::finish));
    transfer.start(
        progress.map(from -> resumed(all, from)).orElse(all),
        new Restamped(input, Delivery::entering),
        output -> delivery.thenCompose(sink -> sink.write(output)),
        failure -> {
          progress.ifPresent(noted -> noted.end(transfer, failure.isEmpty()));
          running.remove(transfer.id());
          admitted.cancel(false);
          admitted.thenAccept(generation -> generation.leave(transfer));
          count(transfer, failure);
        });
    return transfer;
  }

  /** Oldest first. */
  List<Transfer> list() {
    return List.copyOf(running.values());
  }

  synchronized List<Failure> failures() {
    return List.copyOf(failures);
  }

  private static Stage resumed(Stage steps, Progress progress) {
    return (input, results, execution) -> {
      progress.missingEarlier().forEach(results::missing);
      progress.omittedEarlier().forEach(results::omitted);
      if (progress.wasDone()) {
        input.cancel(new CancelledException("an earlier run has committed it"));
        return completedFuture(null);
      }
      execution.resume(progress);
      return steps.run(input, results, execution);
    };
  }

  private Stage once(CompletableFuture<Generation> admitted) {
    return (input, results, execution) ->
        cores
            .resume(
                execution.during(
                    admitted::completeExceptionally, () -> admitted.thenAccept(g -> {})))
            .whenComplete(ByteStreams.cancelOnFailure(input))
            .thenCompose(unused -> admitted.join().plan().stage().run(input, results, execution));
  }

  private void count(Transfer transfer, Optional<Throwable> failure) {
    counters.increment(failure.isEmpty() ? "streams.completed" : "streams.failed");
    counters.add("streams.bytes.in", transfer.bytesIn());
    counters.add("streams.bytes.out", transfer.bytesOut());
    counters.add("parts.missing", transfer.missing().size());
    failure.map(StreamException::describe).ifPresent(reason -> remember(transfer, reason));
  }

  private synchronized void remember(Transfer transfer, String reason) {
    if (failures.size() == FAILURES_KEPT) {
      failures.remove();
    }
    failures.add(
        new Failure(
            Instant.now(), transfer.id(), transfer.route(), transfer.metadata().name(), reason));
  }
}
