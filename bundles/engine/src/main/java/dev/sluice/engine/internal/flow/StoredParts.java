package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Cuts;
import dev.sluice.api.step.Split;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Stored;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The parts of a stored input as {@link StoredPart}es, if the split can find its cuts and a worker
 * can reach the input. Otherwise they are the ordinary parts.
 */
final class StoredParts implements Parts {
  /** A part whose bytes need not be read. */
  record Reference(StoredPart part, ByteStream bytes) implements ByteStream {
    @Override
    public Metadata metadata() {
      return bytes.metadata();
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
      return bytes.read(credit);
    }

    @Override
    public void cancel(Throwable reason) {
      bytes.cancel(reason);
    }
  }

  private final ByteStream input;
  private final Stored stored;
  private final Execution execution;
  private final CompletableFuture<Optional<Cuts>> cuts;
  private final CompletableFuture<Optional<Parts>> ordinary;
  private long position;

  StoredParts(
      Split split,
      ByteStream input,
      Stored stored,
      long start,
      Workers.Scatter workers,
      Execution execution,
      Supplier<Parts> otherwise) {
    this.input = input;
    this.stored = new WatchedInput(stored, execution, count -> {});
    this.execution = execution;
    this.position = start;
    cuts =
        Async.blocking(() -> split.cuts(input.metadata(), this.stored))
            .thenCompose(
                found ->
                    found.isEmpty()
                        ? completedFuture(found)
                        : workers
                            .reaches(stored.location())
                            .thenApply(reached -> found.filter(unused -> reached)));
    ordinary =
        cuts.thenApply(
            found -> {
              if (found.isEmpty()) {
                return Optional.of(otherwise.get());
              }
              input.cancel(new CancelledException("the workers read it"));
              execution.countAsParts(start);
              return Optional.empty();
            });
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    return ordinary.thenCompose(
        parts -> parts.map(Parts::next).orElseGet(() -> Async.blocking(this::cut)));
  }

  @Override
  public void cancel(Throwable reason) {
    input.cancel(reason);
    ordinary.thenAccept(parts -> parts.ifPresent(open -> open.cancel(reason)));
  }

  @Override
  public List<Omission> omissions() {
    return ordinary.join().map(Parts::omissions).orElse(List.of());
  }

  private Optional<ByteStream> cut() {
    long start = position;
    if (start == stored.length()) {
      return Optional.empty();
    }
    position = cuts.join().orElseThrow().after(start);
    execution.countAsParts(position - start);
    return Optional.of(
        new Reference(
            new StoredPart(stored, start, position),
            ByteStreams.of(input.metadata(), stored, start, position)));
  }
}
