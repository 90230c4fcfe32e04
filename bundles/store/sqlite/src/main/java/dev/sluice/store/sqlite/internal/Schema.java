package dev.sluice.store.sqlite.internal;

import dev.sluice.kit.file.Durable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** The layout of a store's file, whose version is SQLite's {@code user_version}. */
final class Schema {
  private static final int VERSION = 2;

  /** What version 2 adds. */
  private static final List<String> LOG =
      List.of(
          """
          CREATE TABLE log (
            space TEXT NOT NULL, number INTEGER NOT NULL, changes BLOB NOT NULL,
            PRIMARY KEY (space, number))""",
          "PRAGMA user_version = " + VERSION);

  // The value comes last, so that reading the other columns never walks its overflow pages.
  private static final List<String> STATEMENTS =
      List.of(
          """
          CREATE TABLE entry (
            space TEXT NOT NULL, key TEXT NOT NULL, expires INTEGER NOT NULL, value BLOB NOT NULL,
            PRIMARY KEY (space, key))""",
          "CREATE INDEX entry_expiry ON entry (expires)",
          "CREATE TABLE usage (space TEXT PRIMARY KEY, bytes INTEGER NOT NULL)",
          """
          CREATE TRIGGER entry_added AFTER INSERT ON entry BEGIN
            INSERT INTO usage VALUES (new.space, length(new.key) + length(new.value))
              ON CONFLICT DO UPDATE SET bytes = bytes + excluded.bytes;
          END""",
          """
          CREATE TRIGGER entry_removed AFTER DELETE ON entry BEGIN
            UPDATE usage SET bytes = bytes - length(old.key) - length(old.value)
              WHERE space = old.space;
          END""");

  private Schema() {}

  /** Makes the file if it is missing, for its owner alone. SQLite's side files inherit the mode. */
  static synchronized void createFile(Path file) throws IOException {
    if (Files.exists(file)) {
      return;
    }
    Files.createDirectories(file.resolveSibling(""));

    try {
      Files.createFile(file, Durable.mode(file, "rw-------"));
    } catch (FileAlreadyExistsException e) {
      // Another process made it meanwhile.
    }
  }

  /**
   * Adds the log to a file of version 1, unless another connection has it open. That may belong to
   * an older Sluice, which would not see the log, so the file then stays as it is for now.
   */
  static void upgrade(Path file) throws SQLException {
    try (var alone = new Database(file)) {
      if (version(alone) != 1) {
        return;
      }
      alone.query("PRAGMA busy_timeout = 0").close();
      alone.query("PRAGMA locking_mode = EXCLUSIVE").close();
      try {
        alone.transaction(() -> run(alone, version(alone) == 1 ? LOG : List.of()));
      } catch (SQLException e) {
        if (!Database.isBusy(e)) {
          throw e;
        }
      }
    }
  }

  /**
   * Lays out an empty file. Refuses a newer or a foreign one, and leaves it alone. Tells whether it
   * has a log, which does not change while the connection is open.
   */
  static boolean install(Database database) throws SQLException {
    database.transaction(
        () -> {
          long found = version(database);
          if (found > VERSION) {
            throw new SQLException(
                "its schema is version %d and this Sluice reads version %d; upgrade Sluice"
                    .formatted(found, VERSION));
          }
          if (found < 1) {
            if (database.number("SELECT count(*) FROM sqlite_schema") > 0) {
              throw new SQLException("it is another program's database");
            }
            run(database, STATEMENTS);
            run(database, LOG);
          }
        });
    database.useWriteAheadLog();
    return version(database) == VERSION;
  }

  private static long version(Database database) throws SQLException {
    return database.number("PRAGMA user_version");
  }

  private static void run(Database database, List<String> statements) throws SQLException {
    for (String statement : statements) {
      database.update(statement);
    }
  }
}
