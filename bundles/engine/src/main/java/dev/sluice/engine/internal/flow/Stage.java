package dev.sluice.engine.internal.flow;

import static dev.sluice.kit.Futures.hasSucceeded;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import java.util.concurrent.CompletableFuture;

/** Some steps and all that follows them, up to the sink. */
@FunctionalInterface
public interface Stage {

  /** The stage of no steps. */
  Stage END = (input, execution) -> execution.write(input);

  /** Completes once the execution's sink has committed all that the input gave. */
  CompletableFuture<Void> run(ByteStream input, Execution execution);

  /** A transform, and then the next stage. Any transform passes its input's refusal on. */
  static Stage of(Transform transform, Stage next) {
    return (input, execution) -> {
      CompletableFuture<Metadata> settled = input.settledMetadata();
      ByteStream output = transform.apply(input);
      return next.run(hasSucceeded(settled) ? output : after(settled, output), execution);
    };
  }

  private static ByteStream after(CompletableFuture<Metadata> settled, ByteStream output) {
    return new ForwardingStream(output) {
      @Override
      public CompletableFuture<Metadata> settledMetadata() {
        return settled.thenCompose(unused -> inner.settledMetadata());
      }
    };
  }
}
