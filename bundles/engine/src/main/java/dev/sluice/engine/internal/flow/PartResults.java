package dev.sluice.engine.internal.flow;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Pause;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Omissions;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The results of one part, held end to end in one spool until it is their turn. */
final class PartResults implements Output, Workers.Results {
  /** Bounds what an unjoined split inside another may leave waiting. */
  private static final int MAX_RESULTS = 100_000;

  private record Result(Metadata metadata, Payload bytes) {}

  private final Spooler spooler;
  private final Deque<Result> results = new ArrayDeque<>(1);
  private @Nullable MissingParts missing;
  private @Nullable Omissions omissions;
  private Spool spool;
  private boolean closed;
  private volatile @Nullable String worker;

  PartResults(Spooler spooler) {
    this.spooler = spooler;
    this.spool = spooler.create();
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    Spool target = spool();
    long start = target.length();
    return ByteStreams.forEach(
            stream,
            chunk -> {
              target.append(chunk);
              return completedFuture(null);
            })
        .thenRun(() -> add(Pause.withoutState(stream.metadata()), target, start));
  }

  @Override
  public synchronized void missing(String description) {
    missing = missing == null ? new MissingParts() : missing;
    missing.add(description);
  }

  @Override
  public synchronized void reset() {
    spool.close();
    results.clear();
    missing = null;
    omissions = null;
    if (!closed) {
      spool = spooler.create();
    }
  }

  @Override
  public void placedOn(String name) {
    worker = name;
  }

  Optional<String> worker() {
    return Optional.ofNullable(worker);
  }

  @Override
  public synchronized void omitted(Omission omission) {
    omissions = omissions == null ? new Omissions() : omissions;
    omissions.add(omission);
  }

  synchronized List<Omission> omissions() {
    return omissions == null ? List.of() : omissions.list();
  }

  synchronized List<String> missingParts() {
    return missing == null ? List.of() : missing.list();
  }

  /** The metadata of the result whose turn it is, if one is left. */
  synchronized Optional<Metadata> peek() {
    return Optional.ofNullable(results.peek()).map(Result::metadata);
  }

  synchronized ByteStream take() {
    Result result = results.remove();
    return result.bytes().open(result.metadata());
  }

  @Override
  public synchronized void close() {
    closed = true;
    spool.close();
  }

  private synchronized Spool spool() {
    return spool;
  }

  private synchronized void add(Metadata metadata, Spool target, long start) {
    if (results.size() == MAX_RESULTS) {
      throw new StreamException("one part gives more than " + MAX_RESULTS + " streams");
    }
    // A write that outlasted a reset belongs to the attempt that was given up.
    if (target == spool) {
      results.add(new Result(metadata, target.slice(start, target.length() - start)));
    }
  }
}
