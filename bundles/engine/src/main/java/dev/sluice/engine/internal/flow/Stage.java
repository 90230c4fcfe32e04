package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.ByteStream;
import java.util.concurrent.CompletableFuture;

/** Some steps and all that follows them, up to the sink. */
@FunctionalInterface
public interface Stage {

  /** The stage of no steps. */
  Stage END = (input, results, flight) -> flight.during(input::cancel, () -> results.write(input));

  /** Completes once {@code results} has committed all that the input gave. */
  CompletableFuture<Void> run(ByteStream input, Workers.Results results, Flight flight);
}
