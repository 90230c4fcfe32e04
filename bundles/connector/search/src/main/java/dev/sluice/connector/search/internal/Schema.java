package dev.sluice.connector.search.internal;

import java.util.List;

/**
 * The tables of an index, whose version is the file's {@code user_version}.
 *
 * <ul>
 *   <li>{@code place} has each entry's identity, and the file that gave it under {@code --sync}.
 *   <li>{@code entry} has its text as written, {@code terms} its {@link Words}, and {@code stems}
 *       the same without English endings.
 *   <li>{@code vector} has its embedding, as {@link Vectors} packs it, and {@code model} one row.
 *   <li>{@code file} has the state of each file under {@code --sync}.
 * </ul>
 */
final class Schema {
  private static final int VERSION = 3;

  private static final String PLACE =
      "CREATE TABLE place (id INTEGER PRIMARY KEY, document TEXT NOT NULL, page INTEGER NOT NULL,"
          + " passage INTEGER NOT NULL, source TEXT NOT NULL DEFAULT '',"
          + " file TEXT NOT NULL DEFAULT '', UNIQUE (document, source, page, passage))";
  private static final List<String> SINCE_2 =
      List.of(
          "CREATE TABLE entry (id INTEGER PRIMARY KEY, origin TEXT NOT NULL, text TEXT NOT NULL)",
          "CREATE VIRTUAL TABLE terms USING fts5"
              + " (text, tokenize = 'ascii', content = '', contentless_delete = 1)");
  private static final List<String> SINCE_3 =
      List.of(
          "CREATE INDEX place_by_file ON place (file, source) WHERE file <> ''",
          "ALTER TABLE entry ADD COLUMN title TEXT NOT NULL DEFAULT ''",
          "CREATE VIRTUAL TABLE stems USING fts5"
              + " (text, tokenize = 'porter ascii', content = '', contentless_delete = 1)",
          "CREATE TABLE vector (id INTEGER PRIMARY KEY, numbers BLOB NOT NULL)",
          "CREATE TABLE model (id INTEGER PRIMARY KEY CHECK (id = 1), name TEXT NOT NULL,"
              + " size INTEGER NOT NULL, url TEXT NOT NULL)",
          "CREATE TABLE file (source TEXT, name TEXT, state TEXT NOT NULL,"
              + " PRIMARY KEY (source, name)) WITHOUT ROWID",
          "CREATE TRIGGER forget AFTER DELETE ON place BEGIN"
              + " DELETE FROM entry WHERE id = old.id; DELETE FROM vector WHERE id = old.id;"
              + " DELETE FROM terms WHERE rowid = old.id; DELETE FROM stems WHERE rowid = old.id; END");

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
    } else if (found == 1 || found == 2) {
      database.execute("DROP TRIGGER IF EXISTS forget");
      database.execute("ALTER TABLE place RENAME TO earlier");
      database.execute(PLACE);
      database.execute("INSERT INTO place (id, document, page, passage) SELECT * FROM earlier");
      database.execute("DROP TABLE earlier");
    } else {
      throw database.refusal("it was made by a later Sluice, or by another program");
    }
    if (found < 2) {
      SINCE_2.forEach(database::execute);
    }
    if (found == 1) {
      // It kept each text in the FTS5 table "words", and knew no origin.
      database.execute(
          "INSERT INTO entry SELECT id, document, text FROM place JOIN words ON words.rowid = id");
      database.execute("DROP TABLE words");
    }
    SINCE_3.forEach(database::execute);
    for (long id : database.query("SELECT id FROM entry", row -> row.getLong(1))) {
      String text =
          database.query("SELECT text FROM entry WHERE id = ?", row -> row.getString(1), id).get(0);
      putWords(database, id, Words.terms(text));
    }
    database.execute("PRAGMA user_version = " + VERSION);
  }

  static void putWords(Database database, long id, String terms) {
    database.execute("INSERT OR REPLACE INTO terms (rowid, text) VALUES (?, ?)", id, terms);
    database.execute("INSERT OR REPLACE INTO stems (rowid, text) VALUES (?, ?)", id, terms);
  }

  private static long version(Database database) {
    return database.query("PRAGMA user_version", row -> row.getLong(1)).get(0);
  }
}
