package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.resume.Mark;
import dev.sluice.engine.internal.resume.Progress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Runs the parts of one split in parallel and hands their results on in order.
 *
 * <p>A part is read only when the reorder window has room, and leaves the window only when its
 * results have been read. So one slow part or a slow reader stops the split, and the window bounds
 * both the read-ahead and the reorder buffer. All state belongs to {@link #mailbox}.
 */
final class Fanout implements Parts {
  private static final int WINDOW_PER_LANE = 3;
  // Small parts get a wider window, so that threads take turns less often.
  private static final int WIDE_WINDOW = 256;
  private static final long WIDE_WINDOW_BYTES = 1 << 20;
  private static final int BATCH = 64;

  /** How soon parts that wait go to a worker that has joined, if no other part ends before. */
  private static final Duration RECOUNT = Duration.ofMillis(500);

  private final Fork fork;
  private final Metadata whole;
  private final boolean numbersParts;
  private final Parts source;
  private final Intake intake;
  private final Lanes lanes;
  private final Output outer;
  private final Execution execution;
  private final Optional<Progress> progress;
  private final Mailbox mailbox = new Mailbox(this::advance, this::fail);

  private final Queue<Part> window = new ConcurrentLinkedQueue<>();
  private final Deque<Part> waiting = new ArrayDeque<>();
  private int windowParts;
  private long windowBytes;
  private int running;
  private long read;
  private long succeeded;
  private boolean reading;
  private boolean recounting;
  private boolean exhausted;
  private boolean finishing;
  private boolean finished;
  private @Nullable StreamException firstFailure;
  private volatile @Nullable Throwable failure;
  private @Nullable CompletableFuture<Optional<Part>> demand;

  /** With {@code progress}, the source has only the parts that earlier runs have not done. */
  Fanout(
      Fork fork,
      Lanes lanes,
      Metadata whole,
      Parts source,
      boolean numbersParts,
      Output outer,
      Execution execution,
      Optional<Progress> progress) {
    this.fork = fork;
    this.whole = whole;
    this.progress = progress;
    Mark start = progress.map(Progress::start).orElse(Mark.START);
    this.read = start.parts();
    this.succeeded = start.parts() - start.failed();
    this.firstFailure = start.failed() == 0 ? null : failedEarlier(progress.orElseThrow());
    this.numbersParts = numbersParts;
    this.source = source;
    this.intake = new Intake(source, fork.spooler());
    this.lanes = lanes;
    this.outer = outer;
    this.execution = execution;
    execution.show(window);
  }

  /** What the results are when laid end to end. Only the first of them can tell. */
  CompletableFuture<Metadata> describeWhole() {
    return head().thenApply(head -> head.map(this::describeWhole).orElse(whole).withoutLength());
  }

  private Metadata describeWhole(Part first) {
    Metadata result = first.results().peek().orElseThrow();
    return whole
        .withName(Names.joined(whole.name(), first.name(), result.name()))
        .withContentType(result.contentType().orElse(null));
  }

  @Override
  public CompletableFuture<Optional<ByteStream>> next() {
    return head().thenApply(head -> head.map(part -> new Result(part.results().take())));
  }

  @Override
  public void cancel(Throwable reason) {
    mailbox.post(() -> fail(reason));
  }

  /** Known once the last result has been handed on. */
  long failedParts() {
    return read - succeeded;
  }

  static StreamException failedEarlier(Progress progress) {
    return new StreamException(progress.missingEarlier().get(0));
  }

  static StreamException tooFew(
      long succeeded, long total, CompletionPolicy policy, StreamException first) {
    return new StreamException(
        "%d of %d parts succeeded, too few for %s; the first to fail was %s"
            .formatted(succeeded, total, policy, first.getMessage()),
        first);
  }

  /** The earliest part with a result to hand on, or nothing once all is done. */
  private CompletableFuture<Optional<Part>> head() {
    var head = new CompletableFuture<Optional<Part>>();
    mailbox.post(() -> demand = head);
    return fork.cores().resume(head);
  }

  private void advance() {
    int width = lanes.width();
    while (running < width && !waiting.isEmpty()) {
      start(waiting.remove());
    }
    deliver();
    if (failure != null) {
      return;
    }
    boolean room =
        windowParts < WINDOW_PER_LANE * width
            || (windowParts <= WIDE_WINDOW - BATCH && windowBytes < WIDE_WINDOW_BYTES);
    if (room && !reading && !exhausted) {
      readParts();
    }
    if (exhausted && running == 0 && waiting.isEmpty() && !finishing) {
      finish();
    }
    if (!waiting.isEmpty() && !recounting && lanes.workers().isPresent()) {
      recounting = true;
      Async.after(RECOUNT).thenRun(() -> mailbox.post(() -> recounting = false));
    }
  }

  private void deliver() {
    CompletableFuture<Optional<Part>> asked = demand;
    if (asked == null) {
      return;
    }
    // A new demand shows that the results handed on so far have been read.
    Part head = window.peek();
    while (head != null && head.hasEnded() && head.results().peek().isEmpty()) {
      window.remove().close();
      windowParts--;
      windowBytes -= head.length();
      head.missing().forEach(outer::missing);
      head.results().omissions().forEach(outer::omitted);
      if (progress.isPresent()) {
        progress
            .get()
            .partEnded(
                head.length(),
                head.failure().isPresent(),
                head.missing(),
                head.results().omissions());
      }
      head = window.peek();
    }
    if (failure != null) {
      demand = null;
      asked.completeExceptionally(failure);
    } else if (head == null ? finished : head.hasEnded()) {
      demand = null;
      asked.complete(Optional.ofNullable(head));
    }
  }

  private void readParts() {
    reading = true;
    int most = windowBytes < WIDE_WINDOW_BYTES ? Math.min(BATCH, WIDE_WINDOW - windowParts) : 1;
    fork.cores()
        .enter(() -> intake.next(most))
        .whenComplete(
            (batch, cause) ->
                mailbox.post(cause == null ? () -> onRead(batch) : () -> fail(cause)));
  }

  private void onRead(List<Intake.Arrival> batch) {
    reading = false;
    exhausted = batch.isEmpty();
    if (exhausted) {
      source.omissions().forEach(outer::omitted);
    }
    batch.forEach(arrival -> admit(arrival.metadata(), arrival.bytes(), arrival.unreadable()));
  }

  /** Takes a part into the window. One that could not be read has failed already. */
  private void admit(Metadata metadata, Payload input, @Nullable Throwable unreadable) {
    if (failure != null) {
      input.close();
      return;
    }
    read++;
    Metadata named =
        numbersParts && metadata.name().equals(whole.name())
            ? metadata.withName(Names.numbered(whole.name(), read))
            : metadata;
    var part =
        new Part(
            whole.name(),
            read,
            named.withAttribute(Origin.PART, Long.toString(read)),
            input,
            fork,
            execution);
    window.add(part);
    windowParts++;
    windowBytes += part.length();
    if (source instanceof SourceParts) {
      execution.countAsParts(part.length());
    }
    if (unreadable == null) {
      waiting.add(part);
    } else {
      settle(part, unreadable);
    }
  }

  private void start(Part part) {
    CompletableFuture<Void> done = part.process(lanes, fork.retries());
    if (done.isDone() && !done.isCompletedExceptionally()) {
      settle(part, null);
      return;
    }
    running++;
    done.whenComplete(
        (unused, cause) ->
            mailbox.post(
                () -> {
                  running--;
                  settle(part, cause);
                }));
  }

  private void settle(Part part, @Nullable Throwable cause) {
    part.end(cause);
    if (cause == null) {
      succeeded++;
    } else if (Part.failsTheWhole(cause)) {
      fail(cause);
    } else if (fork.policy().mode() == CompletionPolicy.Mode.STRICT) {
      fail(part.failure().orElseThrow());
    } else if (firstFailure == null) {
      firstFailure = part.failure().orElseThrow();
    }
  }

  private void finish() {
    finishing = true;
    if (firstFailure != null && !fork.policy().accepts(succeeded, read)) {
      progress.ifPresent(Progress::discard);
      cancel(tooFew(succeeded, read, fork.policy(), firstFailure));
      return;
    }
    lanes
        .finish()
        .whenComplete(
            (unused, cause) ->
                mailbox.post(cause == null ? () -> finished = true : () -> fail(cause)));
  }

  private void fail(Throwable cause) {
    if (failure != null) {
      return;
    }
    Throwable reason = StreamException.unwrap(cause);
    failure = reason;
    window.forEach(part -> part.cancel(reason));
    window.clear();
    waiting.clear();
    lanes.cancel(reason);
    intake.cancel(reason);
  }

  /** A failure lets go of all results, even one that is being read. Its reader hears the cause. */
  private final class Result implements ByteStream {
    private final ByteStream spooled;

    Result(ByteStream spooled) {
      this.spooled = spooled;
    }

    @Override
    public Metadata metadata() {
      return spooled.metadata();
    }

    @Override
    public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
      CompletableFuture<Optional<ByteBuffer>> chunk = spooled.read(credit);
      Throwable cause = failure;
      return cause != null && chunk.isCompletedExceptionally() ? failedFuture(cause) : chunk;
    }

    @Override
    public void cancel(Throwable reason) {
      spooled.cancel(reason);
    }
  }
}
