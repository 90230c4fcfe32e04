package dev.sluice.engine.internal.flow;

import static dev.sluice.kit.Futures.hasSucceeded;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Tally;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.account.Rejects;
import dev.sluice.engine.internal.naming.Names;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Verdict;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the parts of one split in parallel and hands their results on in order.
 *
 * <p>One loop reads parts into the {@link Window} and starts them. Whoever reads the results takes
 * them out again, and alone keeps the {@link Mark}. So a slow part or reader stops the split.
 */
final class Fanout implements Past.Results {
  private final Fork fork;
  private final Metadata whole;
  private final boolean numbersParts;
  private final Execution execution;
  private final Lanes lanes;
  private final Attempts attempts;
  private final PartSource source;
  private final Window window;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final long earlier;
  private final LongAdder ended = new LongAdder();
  private volatile long read;
  private volatile long position;

  /** The part that is the stream itself, and so needs no label. */
  private volatile long uncutPart;

  private volatile boolean exhausted;

  private final Report nothing = new Report();
  private Mark mark;
  private Report ofHead = nothing;
  private @Nullable Throwable firstExcused;
  private @Nullable CompletableFuture<Void> finished;
  private volatile @Nullable ByteStream handedOn;

  Fanout(Fork fork, ByteStream input, boolean numbersParts, Execution execution) {
    this.fork = fork;
    this.whole = input.metadata();
    this.numbersParts = numbersParts;
    this.execution = execution;
    this.mark = fork.past(execution).startOf(input);
    this.earlier = mark.parts();
    this.read = earlier;
    this.lanes = fork.lanes().apply(whole);
    this.attempts = fork.attempts().within(execution, true);
    this.source = new PartSource(fork, input, mark, lanes, execution);
    this.window = new Window(attempts.lanes()::width);
    execution.show(window.parts);
    if (fork.first()) {
      execution.ledger.follow(this);
    }
  }

  /** The parts to come are taken to be like those that have been cut. */
  Tally tally(long failures, Map<String, Long> byWorker) {
    boolean known = exhausted;
    long cut = read;
    double share =
        whole.length().isPresent()
            ? (double) position / whole.length().getAsLong()
            : execution.ledger.shareRead();
    OptionalLong total =
        known
            ? OptionalLong.of(cut)
            : cut > earlier && share > 0 && share <= 1
                ? OptionalLong.of(Math.round(cut / share))
                : OptionalLong.empty();
    return new Tally(
        earlier + ended.sum(), earlier, total, failures, attempts.lanes().width(), byWorker);
  }

  /** Starts to read, and runs {@code reader} for as long as the results may be asked for. */
  CompletableFuture<Void> feed(Supplier<CompletableFuture<Void>> reader) {
    return execution.during(
        this::cancel,
        () -> {
          Async.repeat(() -> fork.cores().start(this::readOn))
              .whenComplete((unused, cause) -> Optional.ofNullable(cause).ifPresent(this::cancel));
          return reader.get();
        });
  }

  @Override
  public CompletableFuture<Metadata> describeWhole() {
    return head()
        .thenApply(
            first -> {
              if (first == null) {
                return whole.withoutLength();
              }
              Metadata result = first.held.queue.element().metadata();
              Metadata joined =
                  whole
                      .withoutLength()
                      .withName(Names.joined(whole.name(), first.name(), result.name()))
                      .withContentType(result.contentType().orElse(null));
              return fork.joinsSource() ? Attribute.joining(joined, result) : joined;
            });
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    return isReady() ? completedFuture(take(window.parts.peek())) : head().thenApply(this::take);
  }

  /** Notes what the sink made of the last result, and throws unless the policy may let that go. */
  void delivered(String name, @Nullable Throwable refusal) {
    if (refusal != null && !isExcusable(refusal)) {
      throw new CompletionException(StreamException.unwrap(refusal));
    }
    mark = mark.afterResult(refusal == null);
    if (refusal != null) {
      excuse(StreamException.in(name, refusal));
    }
  }

  @Override
  public void cancel(Throwable cause) {
    Throwable reason = StreamException.unwrap(cause);
    if (failure.compareAndSet(null, reason)) {
      // Its bytes are about to go, and its reader must hear why.
      Optional.ofNullable(handedOn).ifPresent(result -> result.cancel(reason));
      window.parts.forEach(part -> part.cancel(reason));
      lanes.cancel(reason);
      source.cancel(reason);
      window.announce();
    }
  }

  /** Starts the parts that are there at once, and yields whether to read on. */
  private CompletableFuture<Boolean> readOn() {
    while (failure.get() == null && window.hasRoom()) {
      CompletableFuture<Optional<PartSource.Piece>> next = source.next();
      if (!hasSucceeded(next)) {
        window.announce();
        return next.thenApply(this::admit);
      }
      if (!admit(next.join())) {
        return completedFuture(false);
      }
    }
    window.announce();
    return failure.get() == null ? window.room().thenApply(unused -> true) : completedFuture(false);
  }

  private boolean admit(Optional<PartSource.Piece> next) {
    if (next.isEmpty()) {
      exhausted = true;
      window.announce();
      return false;
    }
    PartSource.Piece piece = next.get();
    long number = read + 1;
    position = piece.end();
    read = number;
    boolean uncut = Attribute.UNCUT.of(piece.metadata()).isPresent();
    Metadata metadata = Attribute.PART.set(Attribute.UNCUT.clear(piece.metadata()), number);
    uncutPart = uncut && metadata.name().equals(whole.name()) ? number : uncutPart;
    if (numbersParts && !uncut && metadata.name().equals(whole.name())) {
      metadata = metadata.withName(Names.numbered(whole.name(), number));
    }
    var held = new HeldResults(fork.spooler());
    var part = new Part(number, metadata, piece.bytes().length(), execution, held, held);
    window.add(part);
    execution.clock.hold();
    Optional.ofNullable(failure.get()).ifPresent(part::cancel);
    CompletableFuture<Void> done =
        piece.unreadable() != null
            ? failedFuture(piece.unreadable())
            : attempts.run(part, (given, attempt) -> lanes.run(part, piece, given, attempt));
    if (hasSucceeded(done)) {
      settle(part, piece, null);
    } else {
      done.exceptionallyCompose(cause -> putAside(part, piece, cause))
          .whenComplete(
              (unused, cause) -> {
                settle(part, piece, cause);
                window.announce();
              });
    }
    return true;
  }

  /** Keeps the bytes of a part that the policy lets go. */
  private CompletableFuture<Void> putAside(Part part, PartSource.Piece piece, Throwable cause) {
    Rejects rejects = execution.ledger.rejects;
    return rejects.areKept() && isExcusable(cause) && piece.unreadable() == null
        ? Async.run(() -> rejects.add(part.metadata, piece.bytes()).ifPresent(part::rejected))
            .thenCompose(unused -> failedFuture(cause))
        : failedFuture(cause);
  }

  private void settle(Part part, PartSource.Piece piece, @Nullable Throwable cause) {
    piece.bytes().close();
    execution.clock.release();
    execution.ledger.partEnded();
    ended.increment();
    Throwable named =
        cause == null
            ? null
            : new StreamException(
                label(part) + StreamException.describe(cause), StreamException.unwrap(cause));
    if (cause != null && !isExcusable(cause)) {
      cancel(Verdict.of(cause) == Verdict.STOP ? cause : requireNonNull(named));
    }
    part.end(named);
  }

  private boolean isExcusable(Throwable cause) {
    return fork.policy().mode() != CompletionPolicy.Mode.STRICT
        && Verdict.of(cause) == Verdict.FAULT;
  }

  /** The earliest part with a result to hand on, or null once all is done. */
  private CompletableFuture<@Nullable Part> head() {
    return Async.repeat(
            () ->
                hasNews()
                    ? completedFuture(false)
                    : fork.cores().resume(window.news(this::hasNews)).thenApply(unused -> true))
        .thenCompose(
            unused -> {
              Throwable reason = failure.get();
              Part head = window.parts.peek();
              return reason != null
                  ? failedFuture(reason)
                  : head != null ? completedFuture(head) : finish().thenApply(done -> null);
            })
        .whenComplete((head, cause) -> Optional.ofNullable(cause).ifPresent(this::cancel));
  }

  private boolean hasNews() {
    boolean last = exhausted;
    return isReady() || failure.get() != null || (last && window.parts.isEmpty());
  }

  /** A new demand shows that the results so far have been read, so the parts without more pass. */
  private boolean isReady() {
    for (Part head = window.parts.peek();
        head != null && head.hasEnded();
        head = window.parts.peek()) {
      if (failure.get() != null || !head.held.queue.isEmpty()) {
        return failure.get() == null;
      }
      pass(head);
    }
    return false;
  }

  private Optional<ByteStream> take(@Nullable Part head) {
    ByteStream result = head == null ? null : head.held.queue.remove();
    handedOn = result;
    Throwable reason = failure.get();
    if (result != null && reason != null) {
      result.cancel(reason);
    }
    return Optional.ofNullable(result);
  }

  private void pass(Part head) {
    head.held.close();
    Throwable cause = head.failure();
    if (cause != null) {
      excuse(cause);
      head.rejected().ifPresent(reportOfHead()::rejected);
    } else if (head.attempt().hasReport()) {
      reportOfHead().add(label(head), head.attempt().report());
    }
    mark = mark.afterPart(head.length(), cause != null);
    if (fork.first()) {
      execution.ledger.tell(listener -> listener.partPassed(mark, ofHead));
    }
    if (ofHead != nothing) {
      execution.report().add("", ofHead);
      ofHead = nothing;
    }
    window.remove(head);
  }

  private void excuse(Throwable cause) {
    firstExcused = firstExcused == null ? cause : firstExcused;
    reportOfHead().missing(StreamException.describe(cause));
  }

  private Report reportOfHead() {
    ofHead = ofHead == nothing ? new Report() : ofHead;
    return ofHead;
  }

  private CompletableFuture<Void> finish() {
    if (finished == null) {
      source.omissions().forEach(execution.report()::omitted);
      source.release();
      Optional<String> shortfall = mark.shortOf(fork.policy());
      if (shortfall.isPresent()) {
        if (fork.first()) {
          execution.ledger.tell(Ledger.Listener::partsVoid);
        }
        if (mark.parts() == 1 && firstExcused != null) {
          throw new CompletionException(firstExcused);
        }
        String first =
            firstExcused == null ? execution.report().missing().get(0) : firstExcused.getMessage();
        throw new StreamException(
            shortfall.get() + "; the first to fail was " + first, firstExcused);
      }
      finished = fork.cores().resume(lanes.finish());
    }
    return finished;
  }

  private String label(Part part) {
    return part.number() == uncutPart
        ? ""
        : (part.name().equals(whole.name()) ? "part " + part.number() : part.name()) + ": ";
  }
}
