package dev.sluice.engine.internal.flow;

import static dev.sluice.kit.Futures.hasSucceeded;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.route.PartStatus;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.StreamException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The work on a transfer, or one attempt within it: where its results go, what is absent from them,
 * and the means to cancel it wherever it has got to.
 */
public final class Execution {
  final Ledger ledger;
  final Sink sink;
  volatile Clock clock = Clock.NONE;
  volatile @Nullable String worker;

  private final Execution transfer;
  private final Execution reporter;
  private final List<Consumer<Throwable>> running = new ArrayList<>(2);
  private List<Collection<Part>> windows = List.of();
  private volatile @Nullable Report report;
  private volatile @Nullable Throwable reason;
  private volatile boolean sharesLanes;

  /** The work on a transfer. */
  public Execution(Ledger ledger, Sink sink) {
    this.ledger = ledger;
    this.sink = sink;
    this.transfer = this;
    this.reporter = this;
    this.report = ledger.past.report();
  }

  /** An attempt within it. That at the {@code whole} stream speaks for the transfer. */
  Execution(Execution outer, Sink sink, boolean whole) {
    this.ledger = outer.ledger;
    this.sink = sink;
    this.transfer = outer.transfer;
    this.reporter = whole ? outer : this;
  }

  /** Says whether the transfer waits for the lanes that all streams of its job share. */
  void shareLanes(boolean shares) {
    sharesLanes = shares;
  }

  boolean sharesLanes() {
    return transfer.sharesLanes;
  }

  /** Writes a result. Once the work is cancelled, nothing more is committed. */
  CompletableFuture<Void> write(ByteStream result) {
    return during(result::cancel, () -> sink.write(result));
  }

  public Report report() {
    synchronized (reporter) {
      Report made = Objects.requireNonNullElseGet(reporter.report, Report::new);
      reporter.report = made;
      return made;
    }
  }

  /** Most parts have nothing to report. */
  boolean hasReport() {
    return reporter.report != null;
  }

  /** Shows a split's window, which may be read from any thread, in the status. */
  void show(Collection<Part> window) {
    synchronized (reporter) {
      reporter.windows = Stream.concat(reporter.windows.stream(), Stream.of(window)).toList();
    }
  }

  public synchronized List<PartStatus> window() {
    return windows.stream().<PartStatus>flatMap(Collection::stream).toList();
  }

  /**
   * Does some work, and calls {@code abort} if it fails or the execution is cancelled meanwhile.
   */
  public <T> CompletableFuture<T> during(
      Consumer<Throwable> abort, Supplier<CompletableFuture<T>> work) {
    Throwable early;
    synchronized (this) {
      early = reason;
      running.add(abort);
    }
    CompletableFuture<T> done = early == null ? Async.attempt(work) : failedFuture(early);
    if (hasSucceeded(done)) {
      forget(abort);
      return done;
    }
    return done.whenComplete(
        (unused, failure) -> {
          forget(abort);
          if (failure != null) {
            abort.accept(StreamException.unwrap(failure));
          }
        });
  }

  /** Waits for a future, and fails it if the execution is cancelled first. */
  public <T> CompletableFuture<T> waitFor(CompletableFuture<T> future) {
    if (!future.isDone()) {
      during(future::completeExceptionally, () -> future);
    }
    return future;
  }

  boolean isCancelled() {
    return reason != null;
  }

  public void cancel(Throwable cause) {
    List<Consumer<Throwable>> aborts;
    synchronized (this) {
      if (reason != null) {
        return;
      }
      reason = cause;
      aborts = List.copyOf(running);
    }
    aborts.forEach(abort -> abort.accept(cause));
  }

  /** Why some work has failed: a cancellation is the cause of whatever follows it. */
  public Throwable explain(Throwable failure) {
    return Objects.requireNonNullElse(reason, StreamException.unwrap(failure));
  }

  /** A source's failure ends the transfer at once, so that no step or policy can hide it. */
  void sourceFailed(Throwable failure) {
    transfer.cancel(StreamException.unwrap(failure));
  }

  private synchronized void forget(Consumer<Throwable> abort) {
    running.remove(abort);
  }
}
