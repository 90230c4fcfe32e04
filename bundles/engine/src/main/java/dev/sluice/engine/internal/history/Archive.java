package dev.sluice.engine.internal.history;

import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Futures;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.LongFunction;

/** The history of a home. Adding to it never waits for the disk, and never fails. */
public final class Archive {
  private static final Logger LOG = System.getLogger(Archive.class.getName());

  /** Streams that went through share a write. Any other is written at once. */
  private static final Duration GATHER = Duration.ofMillis(50);

  private static final int MAX_UNWRITTEN = 4 << 20;

  /** How long entries are kept, and how much room they may take. */
  public record Bounds(Duration age, long bytes) {}

  private final Segments segments;
  private final Bounds bounds;
  private final InstantSource clock;
  private final StringBuilder unwritten = new StringBuilder();
  private final AtomicLong lastId = new AtomicLong();
  private final AtomicLong lost = new AtomicLong();
  private CompletableFuture<Void> due = Futures.DONE;
  private volatile String trouble = "the disk does not keep up";

  public Archive(Path folder, Bounds bounds, InstantSource clock) {
    this.segments = new Segments(folder, bounds, clock);
    this.bounds = bounds;
    this.clock = clock;
  }

  /** Adds the ending that is made from a new id. */
  public void add(LongFunction<Ending> maker) {
    if (bounds.age().isZero()) {
      return;
    }
    Instant now = clock.instant();
    long micros = now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
    Ending ending = maker.apply(lastId.updateAndGet(last -> Math.max(last + 1, micros)));
    String line = ending.line();
    synchronized (unwritten) {
      if (unwritten.length() > MAX_UNWRITTEN) {
        lost.incrementAndGet();
        return;
      }
      if (unwritten.isEmpty()) {
        due = Async.after(GATHER);
        due.thenRun(() -> Async.run(this::flush));
      }
      unwritten.append(line);
      if (ending.outcome() != Outcome.DONE) {
        due.complete(null);
      }
    }
  }

  /** Writes what is left. Blocks. */
  public synchronized void flush() {
    String lines;
    synchronized (unwritten) {
      lines = unwritten.toString();
      unwritten.setLength(0);
    }
    try {
      if (!lines.isEmpty()) {
        segments.append(lines);
      }
    } catch (IOException | RuntimeException e) {
      trouble = StreamException.describe(e);
      if (lost.getAndAdd(lines.chars().filter(next -> next == '\n').count()) == 0) {
        LOG.log(
            Level.WARNING, "cannot write the history, and streams go on without it: " + trouble);
      }
    }
  }

  /** Tells of the streams that this process could not add. */
  public Optional<String> warning() {
    return Optional.of(lost.get())
        .filter(count -> count > 0)
        .map(count -> "the history lacks " + count + " of the streams: " + trouble);
  }

  /**
   * Reads one page. Blocks.
   *
   * @param isKept whether a route's source keeps the latest failed stream of a name
   */
  public History.Page search(History.Query query, BiPredicate<String, String> isKept)
      throws IOException {
    flush();
    return new Search(segments, query, clock.instant().minus(bounds.age())).page(isKept);
  }
}
