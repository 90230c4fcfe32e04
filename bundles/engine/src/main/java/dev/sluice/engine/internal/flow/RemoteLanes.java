package dev.sluice.engine.internal.flow;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.route.Workers;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Stored;
import dev.sluice.kit.Attribute;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Hands parts to workers, from the cores, since a part is hashed before it leaves. */
record RemoteLanes(Workers.Scatter scatter, Cores cores) implements Lanes {

  /** The stage in which a worker gets the whole stream, and its results flow on as they come. */
  static Stage whole(Workers.Pool pool, Cores cores) {
    return (input, attempt) ->
        new Results(input.metadata(), attempt, cores, null).of(results -> pool.run(input, results));
  }

  @Override
  public CompletableFuture<Void> run(
      Part part, PartSource.Piece piece, Metadata metadata, Execution attempt) {
    Stored within = piece.within();
    long end = piece.end();
    return cores.enter(
        () ->
            new Results(metadata, attempt, cores, part)
                .of(
                    results ->
                        within == null
                            ? scatter.run(metadata, piece.bytes(), results)
                            : scatter.run(metadata, within, end - part.length(), end, results)));
  }

  @Override
  public CompletableFuture<Boolean> reach(String location) {
    return scatter.reaches(location);
  }

  @Override
  public CompletableFuture<Void> finish() {
    return scatter.finish();
  }

  @Override
  public void cancel(Throwable reason) {
    scatter.cancel(reason);
  }

  /** Takes results off the transport's thread, since they may have to be spooled. */
  private record Results(
      Metadata input,
      Execution attempt,
      Cores cores,
      @Nullable Part part,
      CompletableFuture<Throwable> stopped)
      implements Workers.Results {

    Results(Metadata input, Execution attempt, Cores cores, @Nullable Part part) {
      this(input, attempt, cores, part, new CompletableFuture<>());
    }

    CompletableFuture<Void> of(Function<Results, CompletableFuture<Void>> work) {
      return attempt.during(stopped::complete, () -> work.apply(this));
    }

    @Override
    public CompletableFuture<Void> write(ByteStream result) {
      var here =
          new ForwardingStream(result) {
            @Override
            protected Metadata describe(Metadata given) {
              return Attribute.returning(given, input);
            }

            @Override
            public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
              return cores.resume(inner.read(credit));
            }
          };
      return Attribute.REJECTS.of(result.metadata()).isPresent()
          ? attempt.during(here::cancel, () -> Async.run(() -> adopt(here)))
          : cores.start(() -> attempt.write(here));
    }

    private void adopt(ByteStream rejects) {
      attempt.ledger.rejects.adopt(rejects).ifPresent(attempt.report()::rejected);
    }

    @Override
    public void missing(String description) {
      attempt.report().missing(description);
    }

    @Override
    public void omitted(Omission omission) {
      attempt.report().omitted(omission);
    }

    @Override
    public void placedOn(String worker) {
      attempt.worker = worker;
    }

    @Override
    public void reset() {
      requireNonNull(part, "a whole stream's results cannot start again").held.reset();
      attempt.report().clear();
    }
  }
}
