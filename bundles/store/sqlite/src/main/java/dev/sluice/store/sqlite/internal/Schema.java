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
  private static final int VERSION = 1;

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
          END""",
          "PRAGMA user_version = " + VERSION);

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

  /** Lays out an empty file. Refuses any other that is not of this version, and leaves it alone. */
  static void install(Database database) throws SQLException {
    database.transaction(
        () -> {
          long found = database.number("PRAGMA user_version");
          if (found > VERSION) {
            throw new SQLException(
                "its schema is version %d and this Sluice reads version %d; upgrade Sluice"
                    .formatted(found, VERSION));
          }
          if (found < VERSION) {
            if (database.number("SELECT count(*) FROM sqlite_schema") > 0) {
              throw new SQLException("it is another program's database");
            }
            for (String statement : STATEMENTS) {
              database.update(statement);
            }
          }
        });
    database.useWriteAheadLog();
  }
}
