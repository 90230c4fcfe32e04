package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.resume.Progress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The parts that earlier runs have not done. A split that can begin at one of its cuts gets only
 * the rest of a stored input. Any other cuts from the start again, and the parts that are done are
 * dropped.
 */
final class RemainingParts implements Parts {
  private final Split split;
  private final ByteStream input;
  private final Progress progress;
  private final Execution execution;
  private final CompletableFuture<Parts> opened = new CompletableFuture<>();
  private @Nullable CompletableFuture<Boolean> hasMore;
  private long dropped;
  private long droppedBytes;

  private RemainingParts(Split split, ByteStream input, Progress progress, Execution execution) {
    this.split = split;
    this.input = input;
    this.progress = progress;
    this.execution = execution;
  }

  static Parts of(Split split, ByteStream input, Progress progress, Execution execution) {
    if (input.metadata().isLive() && input.stored().isEmpty()) {
      var refusal =
          new ConfigurationException(
              "the job cannot be resumed: a step before its first split, such as exec, may give other bytes each time");
      input.cancel(refusal);
      throw refusal;
    }
    return progress.start().parts() == 0
        ? split.split(input)
        : new RemainingParts(split, input, progress, execution);
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    if (hasMore == null) {
      hasMore = Async.blocking(this::open).thenCompose(Function.identity());
    }
    return hasMore.thenCompose(
        more -> more ? opened.thenCompose(Parts::next) : completedFuture(Optional.empty()));
  }

  @Override
  public void cancel(Throwable reason) {
    input.cancel(reason);
    opened.thenAccept(parts -> parts.cancel(reason));
  }

  @Override
  public List<Omission> omissions() {
    return opened.thenApply(Parts::omissions).getNow(List.of());
  }

  /** Yields whether any part may be left. */
  private CompletableFuture<Boolean> open() {
    Optional<Stored> stored = input.stored();
    Optional<Split> ofTheRest = stored.flatMap(bytes -> split.ofTheRest(input.metadata(), bytes));
    if (ofTheRest.isEmpty()) {
      Parts all = split.split(input);
      opened.complete(all);
      return Async.repeat(() -> all.next().thenCompose(this::drop)).thenApply(unused -> verify());
    }
    long position = progress.start().position();
    input.cancel(new CancelledException("it is read from where the job had got to"));
    execution.countAsParts(position);
    if (position == stored.orElseThrow().length()) {
      return completedFuture(false);
    }
    opened.complete(
        ofTheRest
            .get()
            .split(
                ByteStreams.of(
                    input.metadata(),
                    new WatchedInput(stored.get(), execution, execution::countAsParts),
                    position)));
    return completedFuture(true);
  }

  /** A part that cannot be read had no length the first time either. */
  private CompletableFuture<Boolean> drop(Optional<ByteStream> part) {
    if (part.isEmpty()) {
      return completedFuture(false);
    }
    var length = new AtomicLong();
    return ByteStreams.forEach(
            part.get(), chunk -> completedFuture(length.addAndGet(chunk.remaining())))
        .handle(
            (unused, unreadable) -> {
              droppedBytes += unreadable == null ? length.get() : 0;
              return ++dropped < progress.start().parts();
            });
  }

  private boolean verify() {
    if (dropped != progress.start().parts() || droppedBytes != progress.start().position()) {
      if (execution.reason().isEmpty()) {
        progress.discard();
      }
      throw new StreamException(
          "its parts are not those of the earlier run; run the job again to start afresh");
    }
    return true;
  }
}
