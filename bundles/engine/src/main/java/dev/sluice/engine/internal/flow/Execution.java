package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.PartStatus;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.resume.Progress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The work on one stream or one part, through which it is cancelled wherever it has got to. */
public final class Execution {
  private final LongAdder parts;
  private final Queue<Collection<Part>> windows;
  private final List<Consumer<Throwable>> running = new ArrayList<>(2);
  private @Nullable Throwable reason;
  private long bytesAsParts;
  private volatile long kept;
  private @Nullable Progress progress;

  public Execution() {
    this(new LongAdder(), new ConcurrentLinkedQueue<>());
  }

  private Execution(LongAdder parts, Queue<Collection<Part>> windows) {
    this.parts = parts;
    this.windows = windows;
  }

  /** The execution of a part, which is cancelled on its own. */
  Execution forPart() {
    return new Execution(parts, new ConcurrentLinkedQueue<>());
  }

  /** The same work, under a cancellation of its own. */
  Execution forAttempt() {
    return new Execution(parts, windows);
  }

  /** Shows a split's window, which may be read from any thread, in the status. */
  void show(Collection<Part> window) {
    windows.add(window);
  }

  public List<PartStatus> window() {
    return windows.stream().<PartStatus>flatMap(Collection::stream).toList();
  }

  /** Counts bytes that come in as parts, and not through the one input. */
  synchronized void countAsParts(long bytes) {
    bytesAsParts += bytes;
  }

  public synchronized long bytesAsParts() {
    return bytesAsParts;
  }

  /** Notes how much of the output is gathered outside the sink. */
  void kept(long bytes) {
    kept = bytes;
  }

  public long kept() {
    return kept;
  }

  /** Has the first split carry on from earlier runs, and note how far it gets. */
  public synchronized void resume(Progress from) {
    progress = from;
  }

  synchronized Optional<Progress> takeProgress() {
    Optional<Progress> taken = Optional.ofNullable(progress);
    progress = null;
    return taken;
  }

  void partFinished() {
    parts.increment();
  }

  /** The parts finished at every level. */
  public long parts() {
    return parts.sum();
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
    return done.whenComplete(
        (unused, failure) -> {
          synchronized (this) {
            running.remove(abort);
          }
          if (failure != null) {
            abort.accept(StreamException.unwrap(failure));
          }
        });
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

  /** Why the execution was cancelled, if it was. */
  public synchronized Optional<Throwable> reason() {
    return Optional.ofNullable(reason);
  }
}
