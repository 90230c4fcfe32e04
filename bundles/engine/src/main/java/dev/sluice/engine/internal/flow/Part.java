package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.PartStatus;
import dev.sluice.api.stream.Metadata;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A part of a split, or a whole stream, from its first attempt until its results have gone on. */
final class Part implements PartStatus {
  final Metadata metadata;

  /** Where the results wait for their turn, unless they flow on as they come. */
  final HeldResults held;

  private final long number;
  private final long length;
  private final Execution outer;
  private volatile Execution attempt;
  private volatile State state = State.WAITING;
  private volatile @Nullable String worker;
  private @Nullable Throwable failure;
  private boolean cancelled;

  /** Parts count from 1, and a whole stream has the number 0. */
  Part(long number, Metadata metadata, long length, Execution outer, HeldResults held, Sink sink) {
    this.number = number;
    this.metadata = metadata;
    this.length = length;
    this.outer = outer;
    this.held = held;
    this.attempt = new Execution(outer, sink, number == 0);
  }

  /** The latest attempt. */
  Execution attempt() {
    return attempt;
  }

  /** Forgets the results so far, and begins another attempt unless the part is cancelled. */
  synchronized Execution again() {
    held.reset();
    attempt = cancelled ? attempt : new Execution(outer, attempt.sink, number == 0);
    state = State.WAITING;
    return attempt;
  }

  void started() {
    state = State.RUNNING;
  }

  void placedOn(String name) {
    worker = name;
  }

  void end(@Nullable Throwable cause) {
    if (cause != null) {
      held.reset();
    }
    failure = cause;
    state = cause == null ? State.DONE : State.FAILED;
  }

  boolean hasEnded() {
    State now = state;
    return now == State.DONE || now == State.FAILED;
  }

  /** Known once it has ended. */
  @Nullable Throwable failure() {
    return failure;
  }

  void cancel(Throwable reason) {
    synchronized (this) {
      cancelled = true;
    }
    attempt.cancel(reason);
    held.close();
  }

  @Override
  public long number() {
    return number;
  }

  @Override
  public String name() {
    return metadata.name();
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public Optional<String> worker() {
    return Optional.ofNullable(worker);
  }

  @Override
  public List<PartStatus> children() {
    return attempt.window();
  }
}
