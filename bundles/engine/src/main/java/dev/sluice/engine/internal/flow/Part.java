package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.ReaderGoneException;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.route.PartStatus;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One part, from when it has been read until its results have been handed on. */
final class Part implements PartStatus, AutoCloseable {
  private static final Duration FIRST_RETRY_DELAY = Duration.ofMillis(200);
  private static final int MAX_DOUBLINGS = 5;

  private final String whole;
  private final long number;
  private final Metadata metadata;
  private final Payload input;
  private final long length;
  private final PartResults results;
  private final Execution execution;
  private volatile State state = State.WAITING;
  private volatile @Nullable StreamException failure;

  Part(String whole, long number, Metadata metadata, Payload input, Fork fork, Execution parent) {
    this.whole = whole;
    this.number = number;
    this.metadata = metadata;
    this.input = input;
    this.length = input.length();
    this.results = new PartResults(fork.spooler());
    this.execution = parent.forPart();
  }

  /** Runs the steps, again if they fail and retries are left. */
  CompletableFuture<Void> process(Lanes lanes, int retries) {
    state = State.RUNNING;
    return attempt(lanes, 0, retries);
  }

  private CompletableFuture<Void> attempt(Lanes lanes, int retried, int retries) {
    var attempt = Async.attempt(() -> lanes.run(metadata, input, results, execution));
    if (retried == retries) {
      return attempt;
    }
    return attempt.exceptionallyCompose(
        cause -> {
          if (failsTheWhole(cause)
              || StreamException.find(cause, Workers.DeferredException.class).isPresent()
              || execution.reason().isPresent()) {
            return failedFuture(cause);
          }
          results.reset();
          return Async.after(FIRST_RETRY_DELAY.multipliedBy(1L << Math.min(retried, MAX_DOUBLINGS)))
              .thenCompose(unused -> attempt(lanes, retried + 1, retries));
        });
  }

  /** Whether a failure is a matter for the whole stream, so that no policy may excuse it. */
  static boolean failsTheWhole(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(
            cause ->
                cause instanceof ConfigurationException
                    || cause instanceof Workers.UnavailableException
                    || cause instanceof ReaderGoneException
                    || cause instanceof Pause
                    || cause instanceof CancelledException);
  }

  /** Records the outcome, and lets go of what is no longer needed. */
  void end(@Nullable Throwable cause) {
    input.close();
    if (cause != null) {
      results.reset();
      failure = StreamException.in(label(), cause);
    }
    state = cause == null ? State.DONE : State.FAILED;
    execution.partFinished();
  }

  boolean hasEnded() {
    return state == State.DONE || state == State.FAILED;
  }

  Optional<StreamException> failure() {
    return Optional.ofNullable(failure);
  }

  /** What is absent from the output because of this part: itself, or parts nested in it. */
  List<String> missing() {
    StreamException cause = failure;
    if (cause != null) {
      return List.of(StreamException.describe(cause));
    }
    List<String> nested = results.missingParts();
    return nested.isEmpty() ? nested : nested.stream().map(each -> label() + ": " + each).toList();
  }

  @Override
  public long number() {
    return number;
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public Optional<String> worker() {
    return results.worker();
  }

  @Override
  public List<PartStatus> children() {
    return execution.window();
  }

  @Override
  public String name() {
    return metadata.name();
  }

  @Override
  public long length() {
    return length;
  }

  PartResults results() {
    return results;
  }

  void cancel(Throwable reason) {
    execution.cancel(reason);
    close();
  }

  @Override
  public void close() {
    input.close();
    results.close();
  }

  private String label() {
    return metadata.name().equals(whole) ? "part " + number : metadata.name();
  }
}
