package dev.sluice.connector.search.internal;

import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Embedding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes an index in one SQLite file, which has the {@link Schema}. Calls block, and a change is
 * on disk when they return.
 */
final class Index implements AutoCloseable {
  static final String FILE = "index.db";

  private final Path file;
  private final Database database;
  private final Privacy privacy;
  private boolean hasPutVector;

  /** A {@code mode} is given to the files, whatever their texts were made of. */
  Index(Path folder, Optional<Integer> mode) throws IOException {
    file = Files.createDirectories(folder).resolve(FILE);
    database = open(folder);
    privacy = new Privacy(mode, files());
  }

  List<Path> files() {
    return Stream.of("", "-wal", "-shm").map(end -> file.resolveSibling(FILE + end)).toList();
  }

  static Database open(Path folder) {
    var database = new Database(folder.resolve(FILE));
    try {
      Schema.install(database);
      return database;
    } catch (StreamException e) {
      database.close();
      throw e;
    }
  }

  /** From now on a crash of the machine may undo the latest changes, until this is closed. */
  synchronized void defer() {
    database.execute("PRAGMA synchronous = NORMAL");
  }

  /** Keeps texts that the {@code file} of their source gave, or that no file is known for. */
  synchronized void put(List<Text> texts, String file) {
    texts.forEach(text -> privacy.admit(text.about()));
    database.inTransaction(() -> texts.forEach(text -> put(text, file)));
  }

  private void put(Text text, String file) {
    long id = place(text, file);
    database.execute(
        "INSERT OR REPLACE INTO entry VALUES (?, ?, ?, ?)",
        id,
        text.origin(),
        text.words(),
        text.title());
    Schema.putWords(database, id, Words.terms(text.words()));
    database.execute("DELETE FROM vector WHERE id = ?", id);
    Optional<Embedding> embedding = Embedding.of(text.about());
    if (embedding.isPresent() && !text.words().isBlank()) {
      admit(Model.of(text, embedding.get()), text.source(), file);
      database.execute(
          "INSERT INTO vector VALUES (?, ?)", id, Vectors.pack(embedding.get().vector()));
      hasPutVector = true;
    }
  }

  /** Removes all other places of these documents. Null stands for the source that came last. */
  synchronized void keepOnly(@Nullable String source, Map<String, Set<Origin.Place>> documents) {
    database.inTransaction(
        () -> documents.forEach((name, kept) -> keepOnly(sourceOf(name, source), name, kept)));
  }

  /** Gives a document the name of another, which it replaces. Does nothing if there is none. */
  synchronized void rename(@Nullable String source, String from, String to) {
    String known = sourceOf(from, source);
    database.inTransaction(
        () -> {
          database.execute(
              "DELETE FROM place WHERE document = ?2 AND source IN ('', ?3) AND ?1 <> ?2"
                  + " AND EXISTS (SELECT 1 FROM place WHERE document = ?1 AND source = ?3)",
              from,
              to,
              known);
          database.execute(
              "UPDATE place SET document = ?2 WHERE document = ?1 AND source = ?3",
              from,
              to,
              known);
        });
  }

  synchronized Map<String, String> states(String source) {
    var states = new HashMap<String, String>();
    database.forEach(
        "SELECT name, state FROM file WHERE source = ?",
        row -> states.put(row.getString(1), row.getString(2)),
        source);
    return states;
  }

  synchronized void setState(String source, String name, String state) {
    database.execute("INSERT OR REPLACE INTO file VALUES (?, ?, ?)", source, name, state);
  }

  /** Removes what a file gave. It stays listed, as unfinished, or not at all. */
  synchronized void clear(String source, String name, boolean listed) {
    database.inTransaction(
        () -> {
          database.execute(
              "DELETE FROM place WHERE file = ? AND source = ? AND file <> ''", name, source);
          if (listed) {
            setState(source, name, Mirror.UNFINISHED);
          } else {
            database.execute("DELETE FROM file WHERE source = ? AND name = ?", source, name);
          }
        });
  }

  static Optional<Model> model(Database database) {
    return database
        .query(
            "SELECT name, size, url FROM model WHERE EXISTS (SELECT 1 FROM vector)",
            row -> new Model(row.getString(1), row.getInt(2), row.getString(3)))
        .stream()
        .findFirst();
  }

  @Override
  public synchronized void close() {
    try (database) {
      database.execute("PRAGMA wal_checkpoint(PASSIVE)");
    }
  }

  /** A document whose source is unknown is taken for an earlier version of any of its name. */
  private long place(Text text, String file) {
    String document = text.document();
    if (!text.source().isEmpty()) {
      database.execute(
          "UPDATE OR IGNORE place SET source = ? WHERE document = ? AND source = ''",
          text.source(),
          document);
      database.execute("DELETE FROM place WHERE document = ? AND source = ''", document);
    }
    if (file.isEmpty()) {
      // The next --sync must not take this for its own work.
      database.execute(
          "UPDATE file SET state = '' WHERE source = ?1 AND name ="
              + " (SELECT file FROM place WHERE document = ?2 AND source = ?1 LIMIT 1)",
          text.source(),
          document);
    } else if (text.place().page() <= 1 && text.place().passage() <= 1) {
      database.execute(
          "DELETE FROM place WHERE document = ? AND source = ? AND file = ''",
          document,
          text.source());
    }
    return database
        .query(
            "INSERT INTO place (document, page, passage, source, file) VALUES (?, ?, ?, ?, ?)"
                + " ON CONFLICT DO UPDATE SET file = max(file, excluded.file) RETURNING id",
            row -> row.getLong(1),
            document,
            text.place().page(),
            text.place().passage(),
            text.source(),
            file)
        .get(0);
  }

  /** A job that is about to replace every vector may do so with another model. */
  private void admit(Model model, String source, String name) {
    Optional<Model> held = model(database);
    if (held.isPresent() && !held.get().isLike(model)) {
      String lasting =
          "SELECT 1 FROM vector JOIN place USING (id) LEFT JOIN file"
              + " ON file.source = place.source AND name = place.file"
              + " WHERE place.source <> ? OR state IS NOT '' LIMIT 1";
      if (name.isEmpty() || hasPutVector || !database.query(lasting, row -> 1, source).isEmpty()) {
        throw held.get().refusal("the index " + file.getParent(), model);
      }
      database.execute("DELETE FROM vector");
    } else if (held.equals(Optional.of(model))) {
      return;
    }
    database.execute(
        "INSERT OR REPLACE INTO model VALUES (1, ?, ?, ?)",
        model.name(),
        model.size(),
        model.url());
  }

  private void keepOnly(String source, String document, Set<Origin.Place> kept) {
    for (Map.Entry<Long, Origin.Place> entry :
        database.query(
            "SELECT id, page, passage FROM place WHERE document = ? AND source = ?",
            row -> Map.entry(row.getLong(1), new Origin.Place(row.getLong(2), row.getLong(3))),
            document,
            source)) {
      if (!kept.contains(entry.getValue())) {
        database.execute("DELETE FROM place WHERE id = ?", entry.getKey());
      }
    }
  }

  private String sourceOf(String document, @Nullable String known) {
    return known != null
        ? known
        : database
            .query(
                "SELECT source FROM place WHERE document = ? ORDER BY id DESC LIMIT 1",
                row -> row.getString(1),
                document)
            .stream()
            .findFirst()
            .orElse("");
  }
}
