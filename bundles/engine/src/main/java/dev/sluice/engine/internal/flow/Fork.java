package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Spooler;
import dev.sluice.kit.Attribute;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A split and the steps that each of its parts goes through.
 *
 * @param first whether it is the stream's first split, which alone is resumed
 * @param joinsSource whether its parts are the streams of a source, and not cut from its input
 */
record Fork(
    Split split,
    boolean first,
    boolean joinsSource,
    Function<Metadata, Lanes> lanes,
    Attempts attempts,
    CompletionPolicy policy,
    Cores cores,
    Spooler spooler) {

  Past past(Execution execution) {
    return first ? execution.ledger.past : Past.NONE;
  }

  /** The stage in which a join closes the split, and {@code next} takes the joined stream. */
  Stage joined(Join join, Stage next) {
    return (input, execution) -> {
      var results = new Fanout(this, input, false, execution);
      return results.feed(
          () ->
              cores
                  .resume(past(execution).join(join, input.metadata(), results, next == Stage.END))
                  .thenCompose(joined -> next.run(joined, execution)));
    };
  }

  /** The stage in which each result reaches the sink as its own stream, in order. */
  Stage open() {
    return (input, execution) -> {
      var results = new Fanout(this, input, true, execution);
      Function<Optional<ByteStream>, CompletableFuture<Boolean>> write =
          result ->
              result.isEmpty()
                  ? completedFuture(false)
                  : execution
                      .write(ByteStreams.restamp(result.get(), Fork::standingAlone))
                      .handle(
                          (unused, refusal) -> {
                            results.delivered(result.get().metadata().name(), refusal);
                            return true;
                          });
      return results.feed(() -> Async.repeat(() -> results.next().thenCompose(write)));
    };
  }

  /**
   * A sink such as Kafka's must know which streams belong together. A file of an archive is whole.
   */
  private static Metadata standingAlone(Metadata result) {
    Metadata part = Attribute.HEADER.clear(Attribute.PART.clear(result));
    String origin = Origin.path(part);
    return origin.endsWith(part.name()) ? part : Attribute.WHOLE.set(part, origin);
  }
}
