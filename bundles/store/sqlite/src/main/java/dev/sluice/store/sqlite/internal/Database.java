package dev.sluice.store.sqlite.internal;

import dev.sluice.api.stream.Async;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteJDBCLoader;

/** One connection and its prepared statements, for one thread at a time. */
final class Database implements AutoCloseable {
  private static final Duration BUSY_TIMEOUT = Duration.ofSeconds(10);

  /** Statements that make up a transaction. */
  interface Work {
    void run() throws SQLException;
  }

  private final Connection connection;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  Database(Path file) throws SQLException {
    // The driver's loader would swallow an interrupt. If it fails, connecting says why.
    Async.blocking(SQLiteJDBCLoader::initialize).exceptionally(failure -> false).join();
    var config = new SQLiteConfig();
    config.setBusyTimeout((int) BUSY_TIMEOUT.toMillis());
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    config.setGetGeneratedKeys(false);
    // So that a row that is replaced is taken off the usage.
    config.enableRecursiveTriggers(true);
    config.setTempStore(SQLiteConfig.TempStore.MEMORY);
    connection = config.createConnection("jdbc:sqlite:" + file.toUri());
    // On macOS, a plain fsync leaves the bytes in the drive's cache. The driver's own switch for
    // this, enableFullSync, misspells the pragma and does nothing.
    update("PRAGMA fullfsync = ON");
    // Each of a thousand streams has pages of its own.
    update("PRAGMA cache_size = -16384");
  }

  /** Switches to the write-ahead log, which lets readers go on beside a writer. */
  void useWriteAheadLog() throws SQLException {
    long deadline = System.nanoTime() + BUSY_TIMEOUT.toNanos();
    while (true) {
      try {
        query("PRAGMA journal_mode = WAL").close();
        return;
      } catch (SQLException e) {
        // When two processes make this switch at once, SQLite refuses one without waiting.
        if (!isBusy(e) || System.nanoTime() - deadline > 0) {
          throw e;
        }
        Async.await(Async.after(Duration.ofMillis(10)));
      }
    }
  }

  static boolean isBusy(SQLException failure) {
    return failure.getErrorCode() == SQLiteErrorCode.SQLITE_BUSY.code;
  }

  /** Runs work under the file's write lock, and returns once it is on disk. */
  void transaction(Work work) throws SQLException {
    within("BEGIN IMMEDIATE", work);
  }

  /** Runs queries that all see the file as it was at the first. */
  void snapshot(Work work) throws SQLException {
    within("BEGIN", work);
  }

  private void within(String begin, Work work) throws SQLException {
    update(begin);
    try {
      work.run();
      update("COMMIT");
    } catch (SQLException | RuntimeException | Error e) {
      try {
        update("ROLLBACK");
      } catch (SQLException alreadyRolledBack) {
        e.addSuppressed(alreadyRolledBack);
      }
      throw e;
    }
  }

  int update(String sql, Object... parameters) throws SQLException {
    try {
      return prepare(sql, parameters).executeUpdate();
    } catch (SQLException e) {
      throw forget(sql, e);
    }
  }

  ResultSet query(String sql, Object... parameters) throws SQLException {
    try {
      return prepare(sql, parameters).executeQuery();
    } catch (SQLException e) {
      throw forget(sql, e);
    }
  }

  /** The first column of the first row, or 0 if there is none. */
  long number(String sql, Object... parameters) throws SQLException {
    try (ResultSet rows = query(sql, parameters)) {
      return rows.next() ? rows.getLong(1) : 0;
    }
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException e) {
      System.getLogger(Database.class.getName()).log(Level.WARNING, "closing the store", e);
    }
  }

  private PreparedStatement prepare(String sql, Object... parameters) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < parameters.length; i++) {
      statement.setObject(i + 1, parameters[i]);
    }
    return statement;
  }

  /** The driver finalizes a statement on some failures, so a failed one is never used again. */
  private SQLException forget(String sql, SQLException failure) {
    try (PreparedStatement unused = statements.remove(sql)) {
      return failure;
    } catch (SQLException e) {
      failure.addSuppressed(e);
      return failure;
    }
  }
}
