package dev.sluice.engine.internal.flow;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.step.Join;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.Stored;
import dev.sluice.engine.internal.resume.Progress;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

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
    return (input, output, execution) -> {
      Optional<Progress> progress = execution.takeProgress();
      Fanout fanout = fanOut(input, false, output, execution, progress);
      return execution.during(
          fanout::cancel,
          () ->
              progress.isEmpty()
                  ? fanout
                      .describeWhole()
                      .thenCompose(whole -> next.run(join.join(whole, fanout), output, execution))
                  : new KeptJoin(fanout, progress.get(), execution, cores)
                      .join(input.metadata(), join, verbatim)
                      .thenCompose(joined -> next.run(joined, output, execution)));
    };
  }

  /** The stage in which each result reaches the sink as its own stream, in order. */
  Stage open() {
    return (input, output, execution) -> {
      Optional<Progress> progress = execution.takeProgress();
      Fanout fanout = fanOut(input, true, output, execution, progress);
      return execution.during(
          fanout::cancel, () -> new Handover(fanout, policy, output, execution, progress).all());
    };
  }

  private Fanout fanOut(
      ByteStream input,
      boolean numbersParts,
      Output output,
      Execution execution,
      Optional<Progress> progress) {
    Lanes open = lanes.apply(input.metadata());
    Supplier<Parts> ordinary =
        () ->
            progress.isEmpty()
                ? split.split(input)
                : RemainingParts.of(split, input, progress.get(), execution);
    Optional<Stored> stored =
        open.workers().flatMap(any -> input.stored()).filter(bytes -> bytes.length() > 0);
    long start = progress.map(from -> from.start().position()).orElse(0L);
    Parts parts =
        stored.isEmpty()
            ? ordinary.get()
            : new StoredParts(
                split,
                input,
                stored.get(),
                start,
                open.workers().orElseThrow(),
                execution,
                ordinary);
    return new Fanout(
        this, open, input.metadata(), parts, numbersParts, output, execution, progress);
  }
}
