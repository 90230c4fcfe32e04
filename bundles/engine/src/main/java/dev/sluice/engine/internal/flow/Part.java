package dev.sluice.engine.internal.flow;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.PartStatus;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A part of a split, or a whole stream, from its first attempt until its results have gone on. */
public final class Part implements PartStatus {
  final Metadata metadata;

  /** Where the results wait for their turn, unless they flow on as they come. */
  final HeldResults held;

  private final long number;
  private final long length;
  private final Execution outer;
  private volatile Execution attempt;
  private volatile State state = State.WAITING;
  private volatile int attempts;
  private volatile long startMillis;
  private @Nullable Throwable failure;
  private @Nullable Payload rejected;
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
    if (number == 0) {
      attempt.report().clear();
    }
    attempt = cancelled ? attempt : new Execution(outer, attempt.sink, number == 0);
    state = State.WAITING;
    return attempt;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Attempts follow one another.
  void started() {
    attempts++;
    startMillis = System.currentTimeMillis();
    state = State.RUNNING;
  }

  public Metadata metadata() {
    return metadata;
  }

  /** How many attempts have begun. */
  public int attempts() {
    return attempts;
  }

  /** When the latest began. */
  public long startMillis() {
    return startMillis;
  }

  public long bytesIn() {
    return number == 0 ? outer.ledger.bytesIn() : length;
  }

  /** What the latest attempt has given. */
  public long bytesOut() {
    return held.length() + (number == 0 ? outer.ledger.bytesOut() : 0);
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

  void rejected(Payload entry) {
    rejected = entry;
  }

  /** Its entry among the rejects. Known once it has ended. */
  Optional<Payload> rejected() {
    return Optional.ofNullable(rejected);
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
    return Optional.ofNullable(attempt.worker);
  }

  @Override
  public List<PartStatus> children() {
    return attempt.window();
  }
}
