package dev.sluice.connector.search.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteJDBCLoader;

/**
 * The SQLite file of an index, for one thread at a time. Calls block, and failures name the file.
 */
final class Database implements AutoCloseable {
  private static final int BUSY_MILLIS = 30_000;
  private static final Set<SQLiteErrorCode> PASSING =
      Set.of(
          SQLiteErrorCode.SQLITE_BUSY,
          SQLiteErrorCode.SQLITE_FULL,
          SQLiteErrorCode.SQLITE_IOERR,
          SQLiteErrorCode.SQLITE_READONLY,
          SQLiteErrorCode.SQLITE_CANTOPEN);

  private final Path file;
  private final Connection connection;

  interface Reader<T> {
    T read(ResultSet row) throws SQLException;
  }

  interface Visitor {
    void visit(ResultSet row) throws SQLException;
  }

  private interface Work<T> {
    T run() throws SQLException;
  }

  Database(Path file) {
    this.file = file;
    // The driver's loader would swallow an interrupt. If it fails, connecting says why.
    Async.blocking(SQLiteJDBCLoader::initialize).exceptionally(failure -> false).join();
    var config = new SQLiteConfig();
    config.setBusyTimeout(BUSY_MILLIS);
    config.setGetGeneratedKeys(false);
    var source = new SQLiteDataSource(config);
    source.setUrl("jdbc:sqlite:" + file.toUri());
    connection = attempt(source::getConnection);
    // On macOS, a plain fsync leaves the bytes in the drive's cache. The driver's own switch for
    // this, enableFullSync, misspells the pragma and does nothing.
    execute("PRAGMA fullfsync = ON");
  }

  void inTransaction(Runnable work) {
    execute("BEGIN IMMEDIATE");
    try {
      work.run();
      execute("COMMIT");
    } catch (RuntimeException | Error e) {
      try {
        execute("ROLLBACK");
      } catch (StreamException alreadyUndone) {
        e.addSuppressed(alreadyUndone);
      }
      throw e;
    }
  }

  <T> List<T> query(String sql, Reader<T> reader, Object... values) {
    var all = new ArrayList<T>();
    forEach(sql, row -> all.add(reader.read(row)), values);
    return all;
  }

  void forEach(String sql, Visitor visitor, Object... values) {
    attempt(
        () -> {
          try (PreparedStatement statement = prepare(sql, values);
              ResultSet rows = statement.executeQuery()) {
            while (rows.next()) {
              visitor.visit(rows);
            }
            return true;
          }
        });
  }

  void execute(String sql, Object... values) {
    attempt(
        () -> {
          try (PreparedStatement statement = prepare(sql, values)) {
            return statement.execute();
          }
        });
  }

  StreamException refusal(String reason) {
    return new StreamException("the index " + file + ": " + reason);
  }

  @Override
  public void close() {
    attempt(
        () -> {
          connection.close();
          return true;
        });
  }

  private PreparedStatement prepare(String sql, Object... values) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private <T> T attempt(Work<T> work) {
    try {
      return work.run();
    } catch (SQLException e) {
      String index = "the index " + file;
      throw PASSING.contains(SQLiteErrorCode.getErrorCode(e.getErrorCode()))
          ? OutageException.at(index, e)
          : StreamException.in(index, e);
    }
  }
}
