package dev.sluice.engine.internal.flow;

import static dev.sluice.kit.Futures.hasSucceeded;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omitting;
import dev.sluice.kit.Attribute;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Some steps and all that follows them, up to the sink. */
@FunctionalInterface
public interface Stage {

  /** The stage of no steps. */
  Stage END = (input, execution) -> execution.write(input);

  /** Completes once the execution's sink has committed all that the input gave. */
  CompletableFuture<Void> run(ByteStream input, Execution execution);

  /** A transform, and then the next stage. Any transform passes its input's refusal on. */
  static Stage of(Transform transform, StepAttempt.Rules rules, Stage next) {
    return (input, execution) -> {
      Metadata guess = input.metadata();
      CompletableFuture<Metadata> settled = input.settledMetadata();
      ByteStream made = transform.apply(input, new StepAttempt(rules, execution));
      ByteStream output =
          Attribute.HEADER.of(guess).isEmpty()
              ? made
              : ByteStreams.restamp(made, Attribute.HEADER::clear);
      CompletableFuture<Void> done =
          next.run(
              hasSucceeded(settled)
                      && settled.join().attributes().size() == guess.attributes().size()
                  ? output
                  : after(guess, settled, output),
              execution);
      return made instanceof Omitting omitting
          ? done.thenRun(() -> omitting.omissions().forEach(execution.report()::omitted))
          : done;
    };
  }

  /** An output that settles after its input, and has the attributes which that gains then. */
  private static ByteStream after(
      Metadata guess, CompletableFuture<Metadata> settled, ByteStream output) {
    return new ForwardingStream(output) {
      @Override
      protected Metadata describe(Metadata given) {
        Metadata all = given;
        Map<String, String> late = hasSucceeded(settled) ? settled.join().attributes() : Map.of();
        for (Map.Entry<String, String> gained : late.entrySet()) {
          if (!guess.attributes().containsKey(gained.getKey())
              && !given.attributes().containsKey(gained.getKey())) {
            all = all.withAttribute(gained.getKey(), gained.getValue());
          }
        }
        return all;
      }

      @Override
      public CompletableFuture<Metadata> settledMetadata() {
        return settled.thenCompose(unused -> super.settledMetadata());
      }
    };
  }
}
