package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.connector.file.internal.Arrivals.Arrival;
import dev.sluice.kit.Attribute;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Hands on each file that is fully written, and moves it aside once its outcome is known. The
 * folder is the only state, so after a crash whatever is still there is simply taken again.
 */
final class WatchedFolder implements Source {
  private static final Logger LOG = System.getLogger(WatchedFolder.class.getName());
  private static final Duration POLL = Duration.ofMillis(200);
  static final String LOCK = ".sluice.lock";

  /** What becomes of a file's output when a file of that name comes again. */
  enum Again {
    KEEP,
    REPLACE
  }

  private final Path folder;
  private final FinishedFiles finished;
  private final FailedFiles failed;
  private final Again again;
  private final Arrivals arrivals;
  private final OutageRetries retries;
  private final Lookout lookout;

  /** By name. Only {@link #turn} changes it. */
  private final Map<String, Arrival> queue = Collections.synchronizedMap(new LinkedHashMap<>());

  private final Map<String, Attempt> attempts = new ConcurrentHashMap<>();
  private final Map<Path, CompletableFuture<?>> underWay = new HashMap<>();

  /** Files that could not be moved aside, and must not be delivered over and over. */
  private final Set<Arrival> stuck = ConcurrentHashMap.newKeySet();

  private @Nullable FileLock lock;
  private boolean toldOfRival;
  private Duration pause = POLL;
  private long nextLook;
  private volatile CompletableFuture<Void> nap = completedFuture(null);

  /** The same nap, if the end of a delivery is to cut it short. */
  private volatile CompletableFuture<Void> room = nap;

  private volatile boolean closed;

  /** One delivery of a file, which decides once whether another follows its outage. */
  private final class Attempt {
    private final Arrival file;
    private @Nullable Boolean postponed;

    Attempt(Arrival file) {
      this.file = file;
    }

    synchronized boolean postpone() {
      if (postponed == null) {
        postponed = retries.postpone(file);
      }
      return postponed;
    }
  }

  /** All paths must be free of symbolic links. */
  WatchedFolder(
      Path folder,
      FinishedFiles finished,
      Arrivals arrivals,
      Again again,
      Duration patience,
      Lookout lookout) {
    this.lookout = lookout;
    this.retries = new OutageRetries(patience, Clock.systemUTC());
    this.folder = folder;
    this.finished = finished;
    this.failed = new FailedFiles(finished);
    this.arrivals = arrivals;
    this.again = again;
  }

  @Override
  public boolean yieldsMany() {
    return true;
  }

  @Override
  public CompletableFuture<Void> start(Sink downstream) {
    return Async.blocking(
            () ->
                FileChannel.open(
                    folder.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE))
        .thenCompose(lockFile -> watch(lockFile, downstream))
        .exceptionallyCompose(
            failure -> failedFuture(FileErrors.reading(folder.toString(), failure)));
  }

  @Override
  public List<String> queued() {
    return List.of(queue.keySet().toArray(new String[0]));
  }

  @Override
  public boolean waitsOutOutage(String name) {
    return Optional.ofNullable(attempts.get(name)).filter(Attempt::postpone).isPresent();
  }

  @Override
  public boolean canRetry(String name) {
    return failed.has(name);
  }

  @Override
  public boolean retry(String name) throws IOException {
    return failed.takeBack(name);
  }

  @Override
  public void close() {
    closed = true;
    nap.complete(null);
  }

  private CompletableFuture<Void> watch(FileChannel lockFile, Sink downstream) {
    CompletableFuture<Void> watching =
        Async.repeat(
            () ->
                Async.blocking(() -> turn(lockFile, downstream)).thenCompose(Function.identity()));
    return watching
        .exceptionally(keptForBelow -> null)
        .thenCompose(unused -> CompletableFuture.allOf(running()))
        .thenCompose(unused -> Async.blocking(() -> release(lockFile)))
        .thenCompose(unused -> watching);
  }

  /** Starts what there is room for, and yields, when it is time for another turn, whether to. */
  private CompletableFuture<Boolean> turn(FileChannel lockFile, Sink downstream)
      throws IOException {
    underWay.values().removeIf(CompletableFuture::isDone);
    if (!closed && (queue.isEmpty() || System.nanoTime() - nextLook >= 0) && isOurs(lockFile)) {
      scan();
    }
    while (!closed && !queue.isEmpty() && underWay.size() < FileSource.UNDER_WAY) {
      String name = queue.keySet().iterator().next();
      Arrival file = requireNonNull(queue.remove(name));
      if (retries.isDue(file) && file.isUnchanged()) {
        CompletableFuture<?> delivery = deliver(new Attempt(file), name, downstream);
        underWay.put(file.path(), delivery);
        delivery.whenComplete((unused, failure) -> room.complete(null));
      }
    }
    nap =
        arrivals
            .quietFolders()
            .filter(times -> underWay.isEmpty())
            .map(lookout::untilChanged)
            .orElseGet(() -> Async.after(pause));
    if (closed) {
      nap.complete(null);
      queue.clear();
      return completedFuture(false);
    }
    if (!queue.isEmpty()) {
      room = nap;
      if (underWay.values().stream().anyMatch(CompletableFuture::isDone)) {
        nap.complete(null);
      }
    }
    return nap.thenApply(unused -> true);
  }

  private void scan() throws IOException {
    long began = System.nanoTime();
    for (Arrival file :
        arrivals.scan(
            it -> !underWay.containsKey(it.path()) && !stuck.contains(it) && retries.isDue(it))) {
      queue.put(FileNames.below(folder, file.path()), file);
    }
    // A huge folder is scanned less often, so that watching stays a small share of one core.
    pause = POLL.plusNanos(4 * (System.nanoTime() - began));
    // While files are queued, another scan only tells the status of later ones.
    nextLook = System.nanoTime() + 10 * pause.toNanos();
  }

  /** An earlier form of the route, or another gateway, may still be at work here. */
  private boolean isOurs(FileChannel lockFile) throws IOException {
    try {
      if (lock == null) {
        lock = lockFile.tryLock();
        if (lock != null) {
          failed.recall(folder);
        }
      }
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
    if (lock == null && !toldOfRival) {
      toldOfRival = true;
      LOG.log(Level.WARNING, "another process watches " + folder + "; this one waits for its turn");
    }
    return lock != null;
  }

  private static boolean release(FileChannel lockFile) throws IOException {
    lockFile.close();
    return true;
  }

  private CompletableFuture<?> deliver(Attempt attempt, String name, Sink downstream) {
    Arrival file = attempt.file;
    attempts.put(name, attempt);
    ByteStream stream = markIfRepeated(FileStreams.open(file.path(), name, file::isUnchanged));
    return Async.attempt(() -> downstream.write(stream))
        .handle((unused, failure) -> Optional.ofNullable(failure).map(StreamException::unwrap))
        .thenCompose(
            failure -> {
              failure.ifPresent(stream::cancel);
              return Async.run(() -> putAside(attempt, name, failure));
            });
  }

  /**
   * A program that appends to a file after it was taken makes a new one, with only the new lines.
   */
  private ByteStream markIfRepeated(ByteStream stream) {
    Metadata file = stream.metadata();
    if (again == Again.REPLACE || !finished.hasDone(file.name())) {
      return stream;
    }
    String tag = "before-" + FinishedFiles.now();
    LOG.log(
        Level.WARNING,
        file.name()
            + " has come to "
            + folder
            + " again; a folder or bucket keeps its earlier output with "
            + tag
            + " in the name, unless the source has again=replace");
    return stream.relabel(Attribute.EARLIER.set(file, tag));
  }

  private void putAside(Attempt attempt, String name, Optional<Throwable> failure) {
    Arrival file = attempt.file;
    attempts.remove(name, attempt);
    if (failure.filter(OutageException::explains).isPresent() && attempt.postpone()) {
      return;
    }
    retries.settle(file);
    try {
      if (!file.isUnchanged() || failure.filter(this::isNoFaultOfTheFile).isPresent()) {
        LOG.log(Level.DEBUG, file.path() + " stays, to be taken again");
      } else if (failure.isEmpty()) {
        failed.forget(name);
        finished.putDone(file.path(), name);
      } else {
        failed.put(file.path(), name, StreamException.describe(failure.get()));
      }
    } catch (IOException | RuntimeException e) {
      stuck.removeIf(earlier -> !earlier.isUnchanged());
      stuck.add(file);
      LOG.log(
          Level.WARNING, "cannot move " + file.path() + " aside, so a restart takes it again", e);
    }
  }

  private boolean isNoFaultOfTheFile(Throwable failure) {
    return failure instanceof MissingPluginException
        || (closed && failure instanceof CancelledException);
  }

  private CompletableFuture<?>[] running() {
    return underWay.values().toArray(CompletableFuture<?>[]::new);
  }
}
