package dev.sluice.connector.search.internal;

import dev.sluice.api.stream.Origin.Place;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A full-text index in one SQLite file, whose version is its {@code user_version}. {@code place}
 * has each entry's identity, {@code entry} its text as written, and {@code terms} its {@link
 * Words}. Calls block, and a change is on disk when they return.
 */
final class Index implements AutoCloseable {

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

  static final String FILE = "index.db";

  private final Database database;

  /** Where some words were found, with the words around them. */
  record Hit(String document, String origin, Place place, String excerpt) {}

  Index(Path folder) throws IOException {
    database = new Database(Files.createDirectories(folder).resolve(FILE));
    try {
      install();
    } catch (StreamException e) {
      database.close();
      throw e;
    }
  }

  synchronized void put(Text text) {
    database.inTransaction(
        () -> {
          long id =
              database
                  .query(
                      "INSERT INTO place (document, page, passage) VALUES (?, ?, ?)"
                          + " ON CONFLICT DO UPDATE SET page = page RETURNING id",
                      row -> row.getLong(1),
                      text.document(),
                      text.place().page(),
                      text.place().passage())
                  .get(0);
          database.execute(
              "INSERT OR REPLACE INTO entry VALUES (?, ?, ?)", id, text.origin(), text.words());
          database.execute(
              "INSERT OR REPLACE INTO terms (rowid, text) VALUES (?, ?)",
              id,
              Words.terms(text.words()));
        });
  }

  /** Removes all other places of these documents. */
  synchronized void keepOnly(Map<String, Set<Place>> documents) {
    database.inTransaction(() -> documents.forEach(this::keepOnly));
  }

  private void keepOnly(String document, Set<Place> kept) {
    for (Place place :
        database.query(
            "SELECT page, passage FROM place WHERE document = ?",
            row -> new Place(row.getLong(1), row.getLong(2)),
            document)) {
      if (!kept.contains(place)) {
        database.execute(
            "DELETE FROM place WHERE document = ? AND page = ? AND passage = ?",
            document,
            place.page(),
            place.passage());
      }
    }
  }

  /** Gives a document the name of another, which it replaces. Does nothing if there is none. */
  synchronized void rename(String from, String to) {
    database.inTransaction(
        () -> {
          database.execute(
              "DELETE FROM place WHERE document = ?2 AND ?1 <> ?2"
                  + " AND EXISTS (SELECT 1 FROM place WHERE document = ?1)",
              from,
              to);
          database.execute("UPDATE place SET document = ?2 WHERE document = ?1", from, to);
        });
  }

  /** The best places that have all the words. Quotes make a phrase, and a final * a prefix. */
  synchronized List<Hit> search(String words, int limit) {
    List<Phrase> phrases = Phrase.parse(words);
    if (phrases.isEmpty()) {
      return List.of();
    }
    return database.query(
        "SELECT document, origin, page, passage, text FROM"
            + " (SELECT rowid AS id, rank FROM terms WHERE terms MATCH ? ORDER BY rank LIMIT ?)"
            + " JOIN place USING (id) JOIN entry USING (id) ORDER BY rank",
        row ->
            new Hit(
                row.getString(1),
                row.getString(2),
                new Place(row.getLong(3), row.getLong(4)),
                Excerpt.of(row.getString(5), phrases)),
        phrases.stream().map(Phrase::toMatch).collect(Collectors.joining(" ")),
        limit);
  }

  @Override
  public synchronized void close() {
    database.close();
  }

  /** Makes the tables, or brings older ones up to date: all of them, or nothing. */
  private void install() {
    if (version() != VERSION) {
      database.inTransaction(() -> upgrade());
    }
    database.execute("PRAGMA journal_mode = WAL");
  }

  private void upgrade() {
    long found = version();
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
      moveWords();
    }
    database.execute("PRAGMA user_version = " + VERSION);
  }

  /** Version 1 kept each text in the FTS5 table {@code words}, and knew no origin. */
  private void moveWords() {
    database.execute(
        "INSERT INTO entry SELECT id, document, text FROM place JOIN words ON words.rowid = id");
    database.execute("DROP TABLE words");
    for (long id : database.query("SELECT id FROM entry", row -> row.getLong(1))) {
      String text =
          database.query("SELECT text FROM entry WHERE id = ?", row -> row.getString(1), id).get(0);
      database.execute("INSERT INTO terms (rowid, text) VALUES (?, ?)", id, Words.terms(text));
    }
  }

  private long version() {
    return database.query("PRAGMA user_version", row -> row.getLong(1)).get(0);
  }
}
