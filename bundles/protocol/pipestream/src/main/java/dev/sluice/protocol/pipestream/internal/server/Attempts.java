package dev.sluice.protocol.pipestream.internal.server;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Slots;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.transfer.Rehydration;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import dev.sluice.protocol.pipestream.internal.wire.Status;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Runs the task of one entity under its policy (8.3): timeouts, retries, yields and deferral. */
final class Attempts {
  /** Whatever a caller's policy asks for. */
  private static final int MAX_RETRIES = 100;

  private final ReceivedEntity entity;
  private final Task task;
  private final Slots limit;
  private final Reception reception;
  private final Policy policy;
  private final Duration timeout;
  private int retries;

  /** A job has no {@code timeout} here, since the engine keeps its time. */
  Attempts(ReceivedEntity entity, Task task, Slots limit, Duration timeout, Reception reception) {
    this.timeout = timeout;
    this.entity = entity;
    this.task = task;
    this.limit = limit;
    this.reception = reception;
    this.policy = entity.policy();
  }

  /**
   * Called on the link's thread. A parent's stream cannot be read twice, so it gets one attempt.
   */
  void start() {
    if (entity.isParent()) {
      ByteStream input = Rehydration.of(entity, reception.connection());
      attempt(() -> input);
    } else {
      attempt(entity.metadata());
    }
  }

  private void attempt(Metadata metadata) {
    attempt(
        () -> {
          entity.report(Status.PROCESSING, null);
          return entity.payload().open(metadata);
        });
  }

  private void attempt(Supplier<ByteStream> input) {
    limit
        .run(
            () ->
                entity.aborted().isDone()
                    ? failedFuture(entity.aborted().join())
                    : run(input.get()))
        .whenComplete(
            (outcome, failure) -> {
              if (failure == null) {
                entity.complete(outcome);
              } else if (!entity.aborted().isDone()) {
                onFailure(StreamException.unwrap(failure));
              }
            });
  }

  private CompletableFuture<Outcome> run(ByteStream input) {
    if (timeout.compareTo(Policy.FOREVER) >= 0) {
      entity.aborted().thenAccept(input::cancel);
      return task.run(input, entity.aborted());
    }
    String late = "timed out after " + timeout.toMillis() / 1000.0 + " s";
    CompletableFuture<Void> timer = Async.after(timeout);
    CompletableFuture<Throwable> stop = entity.aborted().copy();
    timer.thenRun(() -> stop.complete(ErrorCode.TIMED_OUT.because(late)));
    stop.thenAccept(input::cancel);
    CompletableFuture<Outcome> result = Async.attempt(() -> task.run(input, stop));
    result.whenComplete((outcome, failure) -> timer.cancel(false));
    return result
        .applyToEither(stop.thenCompose(CompletableFuture::failedFuture), outcome -> outcome)
        .exceptionallyCompose(failure -> failedFuture(stop.getNow(failure)));
  }

  private void onFailure(Throwable failure) {
    ErrorCode code = Outcome.codeOf(failure);
    boolean timedOut = code == ErrorCode.TIMED_OUT;
    Policy.Action action = timedOut ? policy.onTimeout() : policy.onFailure();
    Optional<Pause> pause = StreamException.find(failure, Pause.class);
    boolean mayRunAgain =
        !entity.isParent()
            && task.isRepeatable()
            && reception.connection().agreed().layer() == 2
            && !Set.of(ErrorCode.REFUSED, ErrorCode.BROKEN_STEP, ErrorCode.BUSY).contains(code);
    if (mayRunAgain && pause.flatMap(Pause::delay).isPresent()) {
      reception.yields().pause(entity, pause.get()).thenAccept(this::attempt);
    } else if (mayRunAgain && (pause.isPresent() || action == Policy.Action.DEFER)) {
      defer(failure);
    } else if (mayRunAgain
        && action == Policy.Action.RETRY
        && retries < Math.min(policy.maxRetries(), MAX_RETRIES)) {
      retry(failure);
    } else {
      entity.end(
          timedOut || action == Policy.Action.SKIP ? Status.ABANDONED : Status.FAILED, failure);
    }
  }

  private void retry(Throwable failure) {
    retries++;
    entity.willRetry(failure);
    CompletableFuture<Void> delay = Async.after(policy.retryDelay());
    entity.aborted().thenRun(() -> delay.cancel(false));
    delay.thenRun(
        () -> {
          entity.report(Status.RETRYING, null);
          attempt(entity.metadata());
        });
  }

  /** The work lives on in the claim, so the entity itself is skipped and frees its id. */
  private void defer(Throwable failure) {
    reception
        .defer(entity, StreamException.describe(failure))
        .whenComplete(
            (claim, unsaved) -> {
              if (unsaved == null) {
                entity.report(Status.DEFERRED, claim.encode());
                entity.end(Status.SKIPPED, failure);
              } else {
                entity.fail(
                    StreamException.in(
                        StreamException.describe(failure) + ", and no claim could be kept",
                        unsaved));
              }
            });
  }
}
