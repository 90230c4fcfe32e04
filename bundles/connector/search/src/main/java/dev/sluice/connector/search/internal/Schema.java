package dev.sluice.connector.search.internal;

import java.util.List;

/**
 * The tables of an index, whose version is its {@code user_version}. {@code place} has each entry's
 * identity, {@code entry} its text as written, and {@code terms} its {@link Words}.
 */
final class Schema {
  private static final int VERSION = 2;

  private static final String PLACE =
      "CREATE TABLE place (id INTEGER PRIMARY KEY, document TEXT NOT NULL, page INTEGER NOT NULL,"
          + " passage INTEGER NOT NULL, UNIQUE (document, page, passage))";
  private static final List<String> SINCE_2 =
      List.of(
          "CREATE TABLE entry (id INTEGER PRIMARY KEY, origin TEXT NOT NULL, text TEXT NOT NULL)",
          "CREATE VIRTUAL TABLE terms USING fts5"
              + " (text, tokenize = 'ascii', content = '', contentless_delete = 1)",
          "CREATE TRIGGER forget AFTER DELETE ON place BEGIN"
              + " DELETE FROM entry WHERE id = old.id; DELETE FROM terms WHERE rowid = old.id; END");

  private Schema() {}

  /** Makes the tables, or brings older ones up to date: all of them, or nothing. */
  static void install(Database database) {
    if (version(database) != VERSION) {
      database.inTransaction(() -> upgrade(database));
    }
    database.execute("PRAGMA journal_mode = WAL");
  }

  private static void upgrade(Database database) {
    long found = version(database);
    if (found == VERSION) {
      return;
    }
    if (found == 0 && database.query("SELECT 1 FROM sqlite_schema", row -> 1).isEmpty()) {
      database.execute(PLACE);
    } else if (found != 1) {
      throw database.refusal("it was made by a later Sluice, or by another program");
    }
    SINCE_2.forEach(database::execute);
    if (found == 1) {
      moveWords(database);
    }
    database.execute("PRAGMA user_version = " + VERSION);
  }

  /** Version 1 kept each text in the FTS5 table {@code words}, and knew no origin. */
  private static void moveWords(Database database) {
    database.execute(
        "INSERT INTO entry SELECT id, document, text FROM place JOIN words ON words.rowid = id");
    database.execute("DROP TABLE words");
    for (long id : database.query("SELECT id FROM entry", row -> row.getLong(1))) {
      String text =
          database.query("SELECT text FROM entry WHERE id = ?", row -> row.getString(1), id).get(0);
      database.execute("INSERT INTO terms (rowid, text) VALUES (?, ?)", id, Words.terms(text));
    }
  }

  private static long version(Database database) {
    return database.query("PRAGMA user_version", row -> row.getLong(1)).get(0);
  }
}
