package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import java.util.function.Function;

/** A split and the steps that each of its parts goes through. */
record Fork(
    Split split,
    Function<Metadata, Lanes> lanes,
    CompletionPolicy policy,
    int retries,
    Cores cores,
    Spooler spooler) {

  /** The stage in which a join closes the split, and {@code next} takes the joined stream. */
  Stage joined(Join join, Stage next) {
    return (input, results, flight) -> {
      var fanout = new Fanout(this, input, false, results, flight);
      return flight.during(
          fanout::cancel,
          () ->
              fanout
                  .describeWhole()
                  .thenCompose(whole -> next.run(join.join(whole, fanout), results, flight)));
    };
  }

  /** The stage in which each result reaches the sink as its own stream, in order. */
  Stage open() {
    return (input, results, flight) -> {
      var fanout = new Fanout(this, input, true, results, flight);
      return flight.during(
          fanout::cancel, () -> new Handover(fanout, policy, results, flight).all());
    };
  }
}
