package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.step.Join;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.engine.internal.resume.KeptResults;
import dev.sluice.engine.internal.resume.Progress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The join of a resumable job. It gets the results of earlier runs first, and keeps each new one.
 */
record KeptJoin(Fanout fanout, Progress progress, Execution execution, Cores cores) {
  /** Gives the joined stream. That of a {@code verbatim} join may come only once it is whole. */
  CompletableFuture<ByteStream> join(Metadata input, Join join, boolean verbatim) {
    return cores
        .resume(Async.blocking(progress::keepResults))
        .thenCompose(
            kept ->
                describeWhole(input)
                    .thenCompose(
                        whole ->
                            verbatim && progress.isBesideTheSink()
                                ? gather(whole, kept)
                                : completedFuture(join.join(whole, new Replayed(fanout, kept)))));
  }

  private CompletableFuture<Metadata> describeWhole(Metadata input) {
    return progress
        .wholeEarlier()
        .map(
            whole -> input.withName(whole.name()).withContentType(whole.contentType().orElse(null)))
        .map(whole -> completedFuture(whole.withoutLength()))
        .orElseGet(
            () ->
                fanout
                    .describeWhole()
                    .thenApply(
                        whole -> {
                          progress.describedAs(whole);
                          return whole;
                        }));
  }

  /** The kept results are the output, so it is written once and the sink links it. */
  private CompletableFuture<ByteStream> gather(Metadata whole, KeptResults kept) {
    return Async.repeat(
            () -> {
              execution.kept(kept.length());
              return fanout
                  .next()
                  .thenCompose(
                      result ->
                          result.isEmpty()
                              ? completedFuture(false)
                              : kept.add(result.get()).thenApply(unused -> true));
            })
        .thenCompose(unused -> cores.resume(progress.saveResults(kept)))
        .thenApply(unused -> ByteStreams.of(whole, kept, 0));
  }

  private record Replayed(Parts live, KeptResults kept) implements Parts {
    @Override
    public CompletableFuture<Optional<ByteStream>> next() {
      return Async.attempt(
          () -> {
            Optional<ByteStream> earlier = kept.replay();
            return earlier.isPresent()
                ? completedFuture(earlier)
                : live.next().thenCompose(this::keep);
          });
    }

    @Override
    public void cancel(Throwable reason) {
      live.cancel(reason);
    }

    private CompletableFuture<Optional<ByteStream>> keep(Optional<ByteStream> result) {
      return result.isEmpty()
          ? completedFuture(result)
          : kept.addFramed(result.get()).thenApply(Optional::of);
    }
  }
}
