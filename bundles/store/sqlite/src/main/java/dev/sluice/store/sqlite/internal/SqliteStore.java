package dev.sluice.store.sqlite.internal;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.thread.Daemons;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * A space in an SQLite file. One thread reads and another writes, each on its own connection.
 * Batches that arrive during one flush to disk share the next, and reads that wait together share a
 * snapshot, whose locks cost more than they do.
 */
public final class SqliteStore implements Store {
  private static final Logger LOG = System.getLogger(SqliteStore.class.getName());
  private static final int MAX_GROUP = 512;

  private static final int MAX_READ_GROUP = 32;

  private interface Query<T> {
    T run() throws SQLException;
  }

  private record Read<T>(Query<T> query, CompletableFuture<T> result) {
    /** Gives the task that hands the answer over. */
    Runnable run() throws SQLException {
      T answer = query.run();
      return () -> result.complete(answer);
    }
  }

  private record Commit(Batch batch, CompletableFuture<Outcome> outcome) {}

  private final Path file;
  private final Database readConnection;
  private final Database writeConnection;
  private final Space reads;
  private final Space writes;
  private final ExecutorService reader =
      Executors.newSingleThreadExecutor(task -> Daemons.of("store-reader", task));
  private final ScheduledExecutorService writer =
      new ScheduledThreadPoolExecutor(1, task -> Daemons.of("store-writer", task));
  private final Inbox<Read<?>> waitingReads = new Inbox<>(reader, this::readWaiting);
  private final Inbox<Commit> commits = new Inbox<>(writer, this::commitWaiting);

  /** What follows a commit, such as rendering it for readers, must not hold the next one up. */
  private final ExecutorService answers =
      Executors.newSingleThreadExecutor(task -> Daemons.of("store-answers", task));

  private SqliteStore(
      Path file, Database reading, Database writing, String space, boolean hasLog, Clock clock) {
    this.file = file;
    readConnection = reading;
    writeConnection = writing;
    reads = new Space(reading, space, hasLog, clock);
    writes = new Space(writing, space, hasLog, clock);
    writer.scheduleWithFixedDelay(this::sweep, 0, 1, TimeUnit.SECONDS);
  }

  /** Opens a space, and makes the file if it is missing. */
  public static Store open(Path file, String space, Clock clock) throws IOException {
    Database writing = null;
    try {
      Schema.createFile(file);
      Schema.upgrade(file);
      writing = new Database(file);
      boolean hasLog = Schema.install(writing);
      return new SqliteStore(file, new Database(file), writing, space, hasLog, clock);
    } catch (SQLException | IOException e) {
      if (writing != null) {
        writing.close();
      }
      throw new IOException(
          "cannot open the store " + file + ": " + StreamException.describe(e), e);
    }
  }

  @Override
  public CompletableFuture<Optional<byte[]>> get(String key) {
    return read(() -> reads.get(key));
  }

  @Override
  public CompletableFuture<Page> list(String prefix, String from, int maxEntries, int maxBytes) {
    return read(() -> reads.list(prefix, from, maxEntries, maxBytes));
  }

  @Override
  public CompletableFuture<Outcome> commit(Batch batch) {
    var commit = new Commit(batch, new CompletableFuture<>());
    return commits.offer(commit) ? commit.outcome() : failedFuture(refusal());
  }

  @Override
  public void close() {
    Daemons.stop(reader, Duration.ofSeconds(30));
    readConnection.close();
    Daemons.stop(writer, Duration.ofSeconds(30));
    writeConnection.close();
    Daemons.stop(answers, Duration.ofSeconds(30));
  }

  private <T> CompletableFuture<T> read(Query<T> query) {
    var read = new Read<>(query, new CompletableFuture<>());
    return waitingReads.offer(read) ? read.result() : failedFuture(refusal());
  }

  /** The snapshot is younger than each of its reads, so none misses a commit that it has seen. */
  private void readWaiting() {
    List<Read<?>> group = waitingReads.take(MAX_READ_GROUP);
    var answers = new ArrayList<Runnable>();
    try {
      reads.snapshot(
          () -> {
            for (Read<?> read : group) {
              answers.add(read.run());
            }
          });
    } catch (SQLException | RuntimeException | Error e) {
      group.forEach(read -> read.result().completeExceptionally(unavailable(e)));
      return;
    }
    answers.forEach(Runnable::run);
  }

  private void commitWaiting() {
    List<Commit> group = commits.take(MAX_GROUP);
    if (group.isEmpty() && !writes.isInRound()) {
      return;
    }
    List<Outcome> outcomes;
    try {
      outcomes = writes.commit(group.stream().map(Commit::batch).toList());
    } catch (SQLException | RuntimeException | Error e) {
      group.forEach(commit -> commit.outcome().completeExceptionally(unavailable(e)));
      return;
    }
    answers.execute(
        () -> {
          for (int i = 0; i < group.size(); i++) {
            group.get(i).outcome().complete(outcomes.get(i));
          }
        });
  }

  private void sweep() {
    try {
      writes.beginRound();
      while ((writes.isInRound() || writes.sweep()) && !writer.isShutdown()) {
        commitWaiting();
      }
    } catch (SQLException e) {
      LOG.log(Level.WARNING, "cannot erase expired entries in {0}: {1}", file, e.getMessage());
    }
  }

  private StoreUnavailableException refusal() {
    String state = reader.isShutdown() ? "closed" : "overloaded";
    return new StoreUnavailableException("the store " + file + " is " + state, null);
  }

  private StoreUnavailableException unavailable(Throwable cause) {
    return new StoreUnavailableException(
        "the store " + file + " failed: " + StreamException.describe(cause), cause);
  }
}
