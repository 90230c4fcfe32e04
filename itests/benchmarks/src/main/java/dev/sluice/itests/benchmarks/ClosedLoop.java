package dev.sluice.itests.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Keeps a number of calls in flight, and counts those that end in a timed stretch after warm-up.
 */
final class ClosedLoop {
  private static final Duration WARM_UP = Duration.ofSeconds(12);
  private static final Duration COUNTED = Duration.ofSeconds(5);

  private ClosedLoop() {}

  /** Calls a second. Any failure ends the benchmark. */
  static double rate(int inFlight, Supplier<CompletableFuture<?>> call) {
    var ended = new LongAdder();
    var failed = new CompletableFuture<Void>();
    Supplier<CompletableFuture<Boolean>> counted =
        () ->
            call.get()
                .thenApply(
                    unused -> {
                      ended.increment();
                      return true;
                    });
    for (int i = 0; i < inFlight; i++) {
      Async.repeat(counted)
          .whenComplete((unused, failure) -> failed.completeExceptionally(failure));
    }
    return rate(ended::sum, failed);
  }

  /** Calls a second, on one thread. */
  static double rate(Supplier<?> call) {
    var ended = new LongAdder();
    Callable<Void> calling =
        () -> {
          while (true) {
            requireNonNull(call.get());
            ended.increment();
          }
        };
    return rate(ended::sum, Async.blocking(calling));
  }

  /** How fast a count rises, unless the work fails. */
  static double rate(LongSupplier count, CompletableFuture<Void> failed) {
    Async.await(CompletableFuture.anyOf(failed, Async.after(WARM_UP)));
    long before = count.getAsLong();
    long start = System.nanoTime();
    Async.await(CompletableFuture.anyOf(failed, Async.after(COUNTED)));
    return (count.getAsLong() - before) * 1e9 / (System.nanoTime() - start);
  }
}
