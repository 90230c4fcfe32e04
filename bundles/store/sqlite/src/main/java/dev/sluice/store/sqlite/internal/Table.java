package dev.sluice.store.sqlite.internal;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The settled values of a space, one row each. */
record Table(Database database, String space) {
  private static final int SWEEP_ROWS = 256;
  private static final int MANY = 32;
  private static final String INSERT_ONE = "INSERT OR REPLACE INTO entry VALUES (?1, ?, ?, ?)";
  private static final String INSERT_MANY = INSERT_ONE + ", (?1, ?, ?, ?)".repeat(MANY - 1);

  /** Like the log, it may give a value that has expired. */
  @Nullable Value get(String key) throws SQLException {
    String sql = "SELECT expires, value FROM entry WHERE space = ? AND key = ?";
    try (ResultSet rows = database.query(sql, space, key)) {
      return rows.next() ? new Value(rows.getLong(1), rows.getBytes(2)) : null;
    }
  }

  /** The keys and values that have not expired, in order. */
  ResultSet between(String from, String to, long now) throws SQLException {
    String sql =
        """
        SELECT key, value FROM entry
        WHERE space = ? AND key >= ? AND key < ? AND expires > ? ORDER BY key""";
    return database.query(sql, space, from, to, now);
  }

  void put(String key, Value value) throws SQLException {
    insert(INSERT_ONE, List.of(Map.entry(key, value)));
  }

  /** Each statement copies the pages that it changes, so neighbouring keys share one. */
  void putAll(List<Map.Entry<String, Value>> values) throws SQLException {
    int done = 0;
    for (; done + MANY <= values.size(); done += MANY) {
      insert(INSERT_MANY, values.subList(done, done + MANY));
    }
    for (; done < values.size(); done++) {
      insert(INSERT_ONE, values.subList(done, done + 1));
    }
  }

  void delete(String from, String to) throws SQLException {
    database.update("DELETE FROM entry WHERE space = ? AND key >= ? AND key < ?", space, from, to);
  }

  long usage() throws SQLException {
    return database.number("SELECT bytes FROM usage WHERE space = ?", space);
  }

  /** Erases some of what has expired in any space, and tells whether there may be more. */
  boolean sweep(long now) throws SQLException {
    String erase =
        "DELETE FROM entry WHERE rowid IN (SELECT rowid FROM entry WHERE expires <= ? LIMIT ?)";
    // Looking first spares an idle store the write lock.
    return database.number("SELECT 1 FROM entry WHERE expires <= ? LIMIT 1", now) == 1
        && database.update(erase, now, SWEEP_ROWS) == SWEEP_ROWS;
  }

  private void insert(String sql, List<Map.Entry<String, Value>> values) throws SQLException {
    var parameters = new ArrayList<Object>(List.of(space));
    for (Map.Entry<String, Value> one : values) {
      Collections.addAll(
          parameters, one.getKey(), one.getValue().expires(), one.getValue().bytes());
    }
    database.update(sql, parameters.toArray());
  }
}
