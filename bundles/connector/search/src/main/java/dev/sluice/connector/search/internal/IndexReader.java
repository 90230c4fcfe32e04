package dev.sluice.connector.search.internal;

import dev.sluice.api.stream.Origin;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.Collectors;

/** Searches an embedded index. */
record IndexReader(Database database) implements Searchable {
  private static final String PAGE = "page || ' ' || source || ' ' || document";

  private record Near(long id, float similarity) {}

  @Override
  public List<Found> allWords(String query, int limit) {
    return matching(
        "terms",
        Phrase.parse(query).stream().map(Phrase::toMatch).collect(Collectors.joining(" ")),
        limit);
  }

  @Override
  public List<Found> anyWord(Question question, int limit) {
    return matching(
        "stems",
        question.terms().stream().map(term -> '"' + term + '"').collect(Collectors.joining(" OR ")),
        limit);
  }

  @Override
  public Optional<Model> model() {
    return Index.model(database);
  }

  /** Looks at every vector, and holds only the best. */
  @Override
  public List<Found> nearest(float[] vector, int limit) {
    byte[] wanted = Vectors.pack(vector);
    Comparator<Near> worstFirst = Comparator.comparingDouble(Near::similarity);
    var best = new PriorityQueue<>(worstFirst);
    database.forEach(
        "SELECT numbers, id FROM vector",
        row -> {
          float similarity = Vectors.similarity(wanted, row.getBytes(1));
          if (best.size() < limit || similarity > best.element().similarity) {
            best.add(new Near(row.getLong(2), similarity));
            if (best.size() > limit) {
              best.remove();
            }
          }
        });
    return best.stream()
        .sorted(worstFirst.reversed().thenComparingLong(Near::id))
        .flatMap(
            near ->
                database
                    .query(
                        "SELECT id, " + PAGE + " FROM place WHERE id = ?",
                        row -> new Found(row.getString(1), row.getString(2), near.similarity),
                        near.id)
                    .stream())
        .toList();
  }

  @Override
  public Map<String, float[]> vectors(List<String> ids) {
    var found = new HashMap<String, float[]>();
    database.forEach(
        "SELECT id, numbers FROM vector WHERE id IN (SELECT value FROM json_each(?))",
        row -> found.put(row.getString(1), Vectors.unpack(row.getBytes(2))),
        ids.toString());
    return found;
  }

  @Override
  public Optional<Text> text(String id) {
    return database
        .query(
            "SELECT document, page, passage, origin, title, text"
                + " FROM place JOIN entry USING (id) WHERE id = ?",
            row ->
                Text.of(
                    row.getString(1),
                    new Origin.Place(row.getLong(2), row.getLong(3)),
                    row.getString(4),
                    row.getString(5),
                    row.getString(6)),
            Long.valueOf(id))
        .stream()
        .findFirst();
  }

  private List<Found> matching(String table, String match, int limit) {
    return match.isEmpty()
        ? List.of()
        : database.query(
            ("SELECT id, %2$s, score FROM (SELECT rowid AS id, -bm25(%1$s) AS score FROM %1$s"
                    + " WHERE %1$s MATCH ? ORDER BY score DESC LIMIT ?) JOIN place USING (id)"
                    + " ORDER BY score DESC, id")
                .formatted(table, PAGE),
            row -> new Found(row.getString(1), row.getString(2), row.getDouble(3)),
            match,
            limit);
  }
}
