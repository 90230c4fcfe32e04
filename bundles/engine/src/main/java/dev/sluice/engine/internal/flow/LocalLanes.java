package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs parts on this node's cores, and again when a step yields. */
final class LocalLanes implements Lanes {
  /** About what it costs to hand a part to another thread and get it back. */
  private static final long HAND_OVER_NANOS = 5_000;

  private static final long SMALL_PART_BYTES = 4096;

  private final Stage body;
  private final Optional<Duration> timeout;
  private final Cores cores;

  /** Whether the last part was done sooner than that, so that the next had better stay here. */
  private volatile boolean trivial;

  LocalLanes(Stage body, Optional<Duration> timeout, Cores cores) {
    this.body = body;
    this.timeout = timeout;
    this.cores = cores;
  }

  @Override
  public int width() {
    return cores.count();
  }

  @Override
  public CompletableFuture<Void> run(
      Metadata metadata, Payload part, PartResults results, Execution execution) {
    if (timeout.isEmpty()) {
      return untilDone(metadata, part, results, execution);
    }
    Execution limited = execution.forAttempt();
    CompletableFuture<Void> timer = Async.after(timeout.get());
    timer.thenRun(
        () ->
            limited.cancel(
                new StreamException(
                    "timed out after " + timeout.get().toMillis() / 1000.0 + " s")));
    return execution
        .during(limited::cancel, () -> untilDone(metadata, part, results, limited))
        .whenComplete((unused, failure) -> timer.cancel(false));
  }

  private CompletableFuture<Void> timed(
      ByteStream input, PartResults results, Execution execution) {
    long start = System.nanoTime();
    CompletableFuture<Void> done =
        execution.during(input::cancel, () -> body.run(input, results, execution));
    boolean quick = done.isDone() && System.nanoTime() - start < HAND_OVER_NANOS;
    if (quick != trivial) {
      trivial = quick;
    }
    return done;
  }

  private CompletableFuture<Void> untilDone(
      Metadata metadata, Payload part, PartResults results, Execution execution) {
    ByteStream input = part.open(metadata);
    Supplier<CompletableFuture<Void>> steps = () -> timed(input, results, execution);
    return (trivial && part.length() <= SMALL_PART_BYTES ? cores.enter(steps) : cores.start(steps))
        .exceptionallyCompose(
            failure -> {
              Optional<Pause> pause = StreamException.find(failure, Pause.class);
              Optional<Duration> delay = pause.flatMap(Pause::delay);
              if (delay.isEmpty() || execution.reason().isPresent()) {
                return failedFuture(execution.reason().orElse(failure));
              }
              results.reset();
              CompletableFuture<Void> rest = Async.after(delay.get());
              return execution
                  .during(rest::completeExceptionally, () -> rest)
                  .thenCompose(
                      unused -> untilDone(pause.get().resume(metadata), part, results, execution));
            });
  }
}
