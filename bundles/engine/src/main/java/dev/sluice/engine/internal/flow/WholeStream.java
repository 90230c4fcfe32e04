package dev.sluice.engine.internal.flow;

import static dev.sluice.kit.Futures.hasSucceeded;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.Stored;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Futures;
import dev.sluice.kit.Verdict;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The way of every stream into its steps: as one part, under the same {@link Attempts} as those of
 * a split. It meters both ends, and keeps the steps on the cores.
 */
public final class WholeStream {
  private static final Logger LOG = System.getLogger(WholeStream.class.getName());

  private final PipelineSpec spec;
  private final Stage steps;
  private final List<Runnable> closers;
  private final Attempts attempts;
  private final boolean yieldsMany;
  private final Cores cores;
  private final Spooler spooler;
  private final AtomicBoolean warned = new AtomicBoolean();

  WholeStream(
      PipelineSpec spec,
      Stage steps,
      List<Runnable> closers,
      Attempts attempts,
      Cores cores,
      Spooler spooler) {
    this.closers = closers;
    this.spec = spec;
    this.steps = steps;
    this.attempts = attempts;
    this.yieldsMany = spec.yieldsMany();
    this.cores = cores;
    this.spooler = spooler;
  }

  /**
   * Completes once the sink has committed all that the input gave.
   *
   * @param takesBack whether the sink keeps nothing of a stream that fails, as a disk does and a
   *     terminal does not
   */
  public CompletableFuture<Void> run(ByteStream input, Execution transfer, boolean takesBack) {
    Optional<Stored> stored = input.stored();
    CompletableFuture<Void> done = attempt(input, stored, transfer, takesBack);
    return stored.isEmpty() || spec.depth() > 0 || !transfer.ledger.rejects.areKept()
        ? done
        : done.exceptionallyCompose(
            failure -> putAside(input.metadata(), stored.get(), transfer, failure));
  }

  /** Lets the steps and the workers give up what they have kept. No stream is under way. */
  public void close() {
    closers.forEach(Runnable::run);
  }

  /** A stream that fails before it has any part is itself the part that is let go. */
  private CompletableFuture<Void> putAside(
      Metadata input, Stored bytes, Execution transfer, Throwable failure) {
    if (transfer.isCancelled()
        || transfer.ledger.tally(0).done() > 0
        || Verdict.of(failure) != Verdict.FAULT
        || !spec.policy().accepts(0, 1)) {
      return failedFuture(failure);
    }
    return Async.run(
        () -> {
          transfer.report().clear();
          transfer.ledger.rewind();
          transfer.report().missing("all of it: " + StreamException.describe(failure));
          transfer
              .ledger
              .rejects
              .add(input, new StoredInput(bytes, null, transfer))
              .ifPresent(transfer.report()::rejected);
        });
  }

  private CompletableFuture<Void> attempt(
      ByteStream input, Optional<Stored> stored, Execution transfer, boolean takesBack) {
    // A file can wait for a lane. What a peer sends may idle for hours, and must not hold one.
    transfer.shareLanes(stored.isPresent() || spec.jobs().isPresent());
    boolean retries = attempts.retries() > 0;
    if (retries && stored.isEmpty()) {
      warnOnce(input, "cannot be read again and is not split, so it gets no retries");
    } else if (spec.deferral() && attempts.repeatable() && input.metadata().isLive()) {
      warnOnce(input, "has no known end and is not split, so it cannot be kept as a claim");
    }
    var run =
        new Run(
            input.metadata(),
            transfer,
            attempts.within(transfer, stored.isPresent() && (takesBack || retries)),
            retries && stored.isPresent() && !takesBack);
    if (retries && stored.isPresent() && stored.get().length() == 0) {
      // A file in /proc claims to be empty, and is not.
      return spooler
          .collect(input)
          .thenCompose(
              bytes -> run.start(bytes::open).whenComplete((unused, failure) -> bytes.close()));
    }
    // A log that grows meanwhile is still read again, as far as it went.
    Optional<Payload> open = retries ? stored.flatMap(Stored::open) : Optional.empty();
    var fresh = new AtomicBoolean(true);
    return run.start(
            metadata ->
                fresh.getAndSet(false)
                    ? input
                    : open.map(bytes -> bytes.open(metadata))
                        .orElseGet(() -> ByteStreams.of(metadata, stored.orElseThrow(), 0)))
        .whenComplete((unused, failure) -> open.ifPresent(Payload::close));
  }

  private void warnOnce(ByteStream input, String why) {
    if (!warned.getAndSet(true)) {
      LOG.log(Level.WARNING, input.metadata().name() + " " + why + "; add a split");
    }
  }

  private final class Run {
    private final Execution transfer;
    private final Attempts attempts;
    private final Part part;

    /** The steps have ended, so the lane is free and the clock stops while the sink commits. */
    private final CompletableFuture<Void> drained = new CompletableFuture<>();

    private volatile CompletableFuture<Void> committed = Futures.DONE;

    Run(Metadata input, Execution transfer, Attempts attempts, boolean holdsBack) {
      var held = new HeldResults(spooler);
      this.transfer = transfer;
      this.attempts = attempts;
      this.part =
          new Part(
              0, input, input.length().orElse(0), transfer, held, holdsBack ? held : this::write);
    }

    CompletableFuture<Void> start(Function<Metadata, ByteStream> opener) {
      Attempts.Work work =
          (metadata, attempt) -> {
            transfer.ledger.begin();
            transfer.ledger.rewind();
            ByteStream input = new Input(opener.apply(metadata), transfer);
            committed =
                cores.start(() -> attempt.during(input::cancel, () -> steps.run(input, attempt)));
            return CompletableFuture.anyOf(drained, committed).thenApply(either -> null);
          };
      return transfer
          .during(
              part::cancel,
              () ->
                  attempts
                      .run(part, work)
                      .thenCompose(unused -> committed)
                      .thenCompose(unused -> handOn(part.held.queue.poll())))
          .whenComplete((unused, failure) -> part.held.close());
    }

    private CompletableFuture<Void> handOn(@Nullable ByteStream held) {
      return held == null ? Futures.DONE : transfer.during(held::cancel, () -> write(held));
    }

    private CompletableFuture<Void> write(ByteStream result) {
      // The steps are on the clock only while the sink waits for them.
      Clock clock = part.attempt().clock;
      clock.hold();
      return transfer.sink.write(
          new ForwardingStream(result) {
            @Override
            protected Metadata describe(Metadata given) {
              return Pause.withoutState(given);
            }

            @Override
            public CompletableFuture<Metadata> settledMetadata() {
              clock.release();
              return super.settledMetadata().whenComplete((settled, failure) -> clock.hold());
            }

            @Override
            public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
              clock.release();
              CompletableFuture<Optional<ByteBuffer>> chunk = cores.enter(() -> inner.read(credit));
              if (hasSucceeded(chunk)) {
                count(chunk.join(), clock);
                return chunk;
              }
              return chunk.thenApply(bytes -> count(bytes, clock));
            }
          });
    }

    private Optional<ByteBuffer> count(Optional<ByteBuffer> chunk, Clock clock) {
      if (chunk.isPresent()) {
        clock.hold();
        transfer.ledger.wrote(chunk.get().remaining());
      } else if (!yieldsMany) {
        drained.complete(null);
      }
      return chunk;
    }
  }

  private final class Input extends ForwardingStream {
    private final Execution transfer;
    private volatile boolean givenUp;

    Input(ByteStream source, Execution transfer) {
      super(source);
      this.transfer = transfer;
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
      return cores.resume(
          inner
              .read(credit)
              .whenComplete(
                  (chunk, failure) -> {
                    if (failure == null) {
                      chunk.ifPresent(bytes -> transfer.ledger.read(bytes.remaining()));
                    } else if (!givenUp) {
                      transfer.sourceFailed(failure);
                    }
                  }));
    }

    @Override
    public void cancel(Throwable reason) {
      givenUp = true;
      inner.cancel(reason);
    }
  }
}
