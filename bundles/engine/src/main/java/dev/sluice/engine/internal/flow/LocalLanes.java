package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Runs parts on this node's cores, and again when a step yields. */
record LocalLanes(Stage body, Optional<Duration> timeout, Cores cores) implements Lanes {

  @Override
  public int width() {
    return cores.count();
  }

  @Override
  public CompletableFuture<Void> run(
      Metadata metadata, Payload part, Workers.Results results, Flight flight) {
    if (timeout.isEmpty()) {
      return untilDone(metadata, part, results, flight);
    }
    Flight timed = flight.forAttempt();
    CompletableFuture<Void> timer = Async.after(timeout.get());
    timer.thenRun(
        () ->
            timed.cancel(
                new StreamException(
                    "timed out after " + timeout.get().toMillis() / 1000.0 + " s")));
    return flight
        .during(timed::cancel, () -> untilDone(metadata, part, results, timed))
        .whenComplete((unused, failure) -> timer.cancel(false));
  }

  private CompletableFuture<Void> untilDone(
      Metadata metadata, Payload part, Workers.Results results, Flight flight) {
    ByteStream input = part.open(metadata);
    return cores
        .start(() -> flight.during(input::cancel, () -> body.run(input, results, flight)))
        .exceptionallyCompose(
            failure -> {
              Optional<Pause> pause = StreamException.find(failure, Pause.class);
              Optional<Duration> delay = pause.flatMap(Pause::delay);
              if (delay.isEmpty() || flight.reason().isPresent()) {
                return failedFuture(flight.reason().orElse(failure));
              }
              results.reset();
              CompletableFuture<Void> rest = Async.after(delay.get());
              return flight
                  .during(rest::completeExceptionally, () -> rest)
                  .thenCompose(
                      unused -> untilDone(pause.get().resume(metadata), part, results, flight));
            });
  }
}
