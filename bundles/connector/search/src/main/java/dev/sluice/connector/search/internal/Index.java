package dev.sluice.connector.search.internal;

import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** A full-text index in one SQLite file, whose version is its {@code user_version}. Calls block. */
final class Index implements AutoCloseable {
  static final String FILE = "index.db";

  private static final int VERSION = 1;
  private static final int BUSY_MILLIS = 30_000;
  private static final Pattern TERM = Pattern.compile("\"([^\"]*)\"|([^\\s\"]+)");
  private static final List<String> SCHEMA =
      List.of(
          "CREATE TABLE place (id INTEGER PRIMARY KEY, document TEXT NOT NULL, page INTEGER NOT NULL,"
              + " passage INTEGER NOT NULL, UNIQUE (document, page, passage))",
          "CREATE VIRTUAL TABLE words USING fts5 (text, tokenize = 'unicode61 remove_diacritics 2')",
          "PRAGMA user_version = " + VERSION);

  private final Path file;
  private final Connection database;

  /** Where some words were found, with the words around them. */
  record Hit(String document, long page, long passage, String excerpt) {}

  private interface Work<T> {
    T run() throws SQLException;
  }

  Index(Path folder) throws IOException {
    file = Files.createDirectories(folder).resolve(FILE);
    var config = new SQLiteConfig();
    config.setBusyTimeout(BUSY_MILLIS);
    var source = new SQLiteDataSource(config);
    source.setUrl("jdbc:sqlite:" + file.toUri());
    database = attempt(source::getConnection);
    try {
      inTransaction(this::install);
      attempt(() -> execute("PRAGMA journal_mode = WAL"));
    } catch (StreamException e) {
      close();
      throw e;
    }
  }

  /** Returns once the text is on disk. */
  synchronized void put(Text text) {
    inTransaction(
        () -> {
          String place =
              "INSERT INTO place (document, page, passage) VALUES (?, ?, ?)"
                  + " ON CONFLICT DO UPDATE SET page = page RETURNING id";
          long id =
              query(place, row -> row.getLong(1), text.document(), text.page(), text.passage())
                  .get(0);
          return execute(
              "INSERT OR REPLACE INTO words (rowid, text) VALUES (?, ?)", id, text.words());
        });
  }

  /** The best places that have all the words. Quotes make a phrase, and a final * a prefix. */
  synchronized List<Hit> search(String words, int limit) {
    String match =
        TERM.matcher(words)
            .results()
            .map(
                term ->
                    term.group(1) != null
                        ? '"' + term.group(1) + '"'
                        : term.group(2).replaceFirst("^(.+?)(\\*?)$", "\"$1\"$2"))
            .collect(Collectors.joining(" "));
    String sql =
        "SELECT document, page, passage, snippet(words, 0, '[', ']', '...', 16)"
            + " FROM words JOIN place ON place.id = words.rowid WHERE words MATCH ? ORDER BY rank LIMIT ?";
    return match.isEmpty()
        ? List.of()
        : attempt(
            () ->
                query(
                    sql,
                    row ->
                        new Hit(row.getString(1), row.getLong(2), row.getLong(3), row.getString(4)),
                    match,
                    limit));
  }

  @Override
  public synchronized void close() {
    attempt(
        () -> {
          database.close();
          return true;
        });
  }

  private boolean install() throws SQLException {
    long found = query("PRAGMA user_version", row -> row.getLong(1)).get(0);
    if (found > VERSION
        || (found == 0 && !query("SELECT 1 FROM sqlite_schema", row -> 1).isEmpty())) {
      throw new SQLException("it was made by a later Sluice, or by another program");
    }
    for (String statement : found == 0 ? SCHEMA : List.<String>of()) {
      execute(statement);
    }
    return true;
  }

  private void inTransaction(Work<Boolean> work) {
    attempt(
        () -> {
          execute("BEGIN IMMEDIATE");
          try {
            work.run();
            return execute("COMMIT");
          } catch (SQLException e) {
            try (Statement undo = database.createStatement()) {
              undo.execute("ROLLBACK");
            } catch (SQLException alreadyUndone) {
              e.addSuppressed(alreadyUndone);
            }
            throw e;
          }
        });
  }

  private interface Reader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private <T> List<T> query(String sql, Reader<T> reader, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values);
        ResultSet rows = statement.executeQuery()) {
      var all = new ArrayList<T>();
      while (rows.next()) {
        all.add(reader.read(rows));
      }
      return all;
    }
  }

  private boolean execute(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values)) {
      return statement.execute();
    }
  }

  private PreparedStatement prepare(String sql, Object... values) throws SQLException {
    PreparedStatement statement = database.prepareStatement(sql);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private <T> T attempt(Work<T> work) {
    try {
      return work.run();
    } catch (SQLException e) {
      throw StreamException.in("the index " + file, e);
    }
  }
}
