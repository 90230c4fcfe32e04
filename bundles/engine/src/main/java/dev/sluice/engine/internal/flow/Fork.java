package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Spooler;
import dev.sluice.engine.internal.resume.Progress;
import java.util.Optional;
import java.util.function.Function;

/** A split and the steps that each of its parts goes through. */
record Fork(
    Split split,
    Function<Metadata, Lanes> lanes,
    CompletionPolicy policy,
    int retries,
    Cores cores,
    Spooler spooler) {

  /**
   * The stage in which a join closes the split, and {@code next} takes the joined stream.
   *
   * @param verbatim whether the results, end to end, are the output as the sink gets it
   */
  Stage joined(Join join, Stage next, boolean verbatim) {
    return (input, results, flight) -> {
      Optional<Progress> progress = flight.takeProgress();
      Fanout fanout = fanOut(input, false, results, flight, progress);
      return flight.during(
          fanout::cancel,
          () ->
              progress.isEmpty()
                  ? fanout
                      .describeWhole()
                      .thenCompose(whole -> next.run(join.join(whole, fanout), results, flight))
                  : new KeptJoin(fanout, progress.get(), flight, cores)
                      .join(input.metadata(), join, verbatim)
                      .thenCompose(joined -> next.run(joined, results, flight)));
    };
  }

  /** The stage in which each result reaches the sink as its own stream, in order. */
  Stage open() {
    return (input, results, flight) -> {
      Optional<Progress> progress = flight.takeProgress();
      Fanout fanout = fanOut(input, true, results, flight, progress);
      return flight.during(
          fanout::cancel, () -> new Handover(fanout, policy, results, flight, progress).all());
    };
  }

  private Fanout fanOut(
      ByteStream input,
      boolean numbersParts,
      Workers.Results results,
      Flight flight,
      Optional<Progress> progress) {
    Parts parts =
        progress.isEmpty()
            ? split.split(input)
            : RemainingParts.of(split, input, progress.get(), flight);
    return new Fanout(this, input.metadata(), parts, numbersParts, results, flight, progress);
  }
}
