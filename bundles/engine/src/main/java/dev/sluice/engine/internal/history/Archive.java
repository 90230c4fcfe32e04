package dev.sluice.engine.internal.history;

import dev.sluice.api.gateway.History;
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

/** The history of a home. Adding to it never blocks, and never fails. */
public final class Archive {
  private static final Logger LOG = System.getLogger(Archive.class.getName());

  /** How long a disk that hangs can hold streams up. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private static final int MAX_UNWRITTEN = 4 << 20;

  /** How long entries are kept, and how much room they may take. */
  public record Bounds(Duration age, long bytes) {}

  private final Segments segments;
  private final Bounds bounds;
  private final InstantSource clock;
  private final StringBuilder unwritten = new StringBuilder();
  private final AtomicLong lastId = new AtomicLong();
  private final AtomicLong lost = new AtomicLong();
  private CompletableFuture<Void> written = Futures.DONE;
  private volatile String trouble = "the disk does not keep up";

  public Archive(Path folder, Bounds bounds, InstantSource clock) {
    this.segments = new Segments(folder, bounds, clock);
    this.bounds = bounds;
    this.clock = clock;
  }

  /**
   * Adds the ending that is made from a new id. Those that come during one write share the next.
   *
   * @return completes once a kill cannot lose it any more, or there is no use in waiting
   */
  public CompletableFuture<Void> add(LongFunction<Ending> maker) {
    if (bounds.age().isZero()) {
      return Futures.DONE;
    }
    Instant now = clock.instant();
    long micros = now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
    Ending ending = maker.apply(lastId.updateAndGet(last -> Math.max(last + 1, micros)));
    String line = ending.line();
    synchronized (unwritten) {
      if (unwritten.length() > MAX_UNWRITTEN) {
        lost.incrementAndGet();
        return Futures.DONE;
      }
      if (unwritten.isEmpty()) {
        written = Async.after(PATIENCE);
        Async.run(this::flush);
      }
      unwritten.append(line);
      return written;
    }
  }

  /** Writes what is left. Blocks. */
  public void flush() {
    write().complete(null);
  }

  private synchronized CompletableFuture<Void> write() {
    String lines;
    CompletableFuture<Void> awaited;
    synchronized (unwritten) {
      lines = unwritten.toString();
      unwritten.setLength(0);
      awaited = written;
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
    return awaited;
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
