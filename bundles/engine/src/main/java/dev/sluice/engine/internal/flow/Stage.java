package dev.sluice.engine.internal.flow;

import dev.sluice.api.stream.ByteStream;
import java.util.concurrent.CompletableFuture;

/** Some steps and all that follows them, up to the sink. */
@FunctionalInterface
public interface Stage {

  /** The stage of no steps. */
  Stage END =
      (input, output, execution) -> execution.during(input::cancel, () -> output.write(input));

  /** Completes once {@code output} has committed all that the input gave. */
  CompletableFuture<Void> run(ByteStream input, Output output, Execution execution);
}
