package dev.sluice.store.sqlite.internal;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The operations of a store as SQL, on one connection. */
record Space(Database database, String name, Clock clock) {
  /** Sorts after every character of a key. */
  private static final char AFTER_ALL = 0x7F;

  private static final int SWEEP_ROWS = 256;

  Optional<byte[]> get(String key) throws SQLException {
    String sql = "SELECT value FROM entry WHERE space = ? AND key = ? AND expires > ?";
    try (ResultSet rows = database.query(sql, name, key, clock.millis())) {
      return rows.next() ? Optional.of(rows.getBytes(1)) : Optional.empty();
    }
  }

  Store.Page list(String prefix, String from, int maxEntries, int maxBytes) throws SQLException {
    String sql =
        """
        SELECT key, value FROM entry
        WHERE space = ? AND key >= ? AND key < ? AND expires > ? ORDER BY key""";
    String least = from.compareTo(prefix) > 0 ? from : prefix;
    var entries = new ArrayList<Store.Entry>();
    long bytes = 0;
    try (ResultSet rows = database.query(sql, name, least, prefix + AFTER_ALL, clock.millis())) {
      while (rows.next()) {
        String key = rows.getString(1);
        byte[] value = rows.getBytes(2);
        bytes += value.length;
        if (!entries.isEmpty() && (entries.size() >= maxEntries || bytes > maxBytes)) {
          return new Store.Page(entries, Optional.of(key));
        }
        entries.add(new Store.Entry(key, ByteBuffer.wrap(value)));
      }
    }
    return new Store.Page(entries, Optional.empty());
  }

  /** Applies batches within the one transaction that they share. */
  List<Store.Outcome> apply(List<Batch> batches) throws SQLException {
    var outcomes = new ArrayList<Store.Outcome>(batches.size());
    long mostUsed = usage();
    for (Batch batch : batches) {
      mostUsed += mostGrowth(batch);
      outcomes.add(mostUsed <= batch.quota() ? applyFitting(batch) : applyUnlessFull(batch));
    }
    return outcomes;
  }

  /** Most batches replace the one value that they expect, and for them that is one statement. */
  private Store.Outcome applyFitting(Batch batch) throws SQLException {
    List<Batch.Change> changes = batch.changes();
    boolean swapped =
        batch.expectations().size() == 1 && isSwapped(batch.expectations().get(0), changes);
    if (!swapped && !holds(batch)) {
      return Store.Outcome.CONFLICT;
    }
    for (Batch.Change change : changes.subList(0, changes.size() - (swapped ? 1 : 0))) {
      apply(change);
    }
    return Store.Outcome.COMMITTED;
  }

  /**
   * Makes the last change first, if it alters neither usage nor expiry, and no other bears on it.
   */
  @SuppressWarnings("ByteBufferBackingArray") // A batch holds whole arrays.
  private boolean isSwapped(Batch.Expectation expected, List<Batch.Change> changes)
      throws SQLException {
    return !changes.isEmpty()
        && changes.get(changes.size() - 1) instanceof Batch.Put last
        && last.key().equals(expected.key())
        && expected
            .value()
            .filter(old -> old.array().length == last.value().array().length)
            .isPresent()
        && last.expires().toEpochMilli() > clock.millis()
        && changes.subList(0, changes.size() - 1).stream()
            .allMatch(other -> other instanceof Batch.Put put && !put.key().equals(last.key()))
        && database.update(
                "UPDATE entry SET value = ? WHERE space = ? AND key = ? AND +expires = ? AND value = ?",
                last.value().array(),
                name,
                last.key(),
                last.expires().toEpochMilli(),
                expected.value().orElseThrow().array())
            == 1;
  }

  private boolean holds(Batch batch) throws SQLException {
    for (Batch.Expectation expected : batch.expectations()) {
      if (!get(expected.key()).map(ByteBuffer::wrap).equals(expected.value())) {
        return false;
      }
    }
    return true;
  }

  /** A savepoint copies each page that changes, so only a batch that might not fit gets one. */
  private Store.Outcome applyUnlessFull(Batch batch) throws SQLException {
    if (!holds(batch)) {
      return Store.Outcome.CONFLICT;
    }
    database.update("SAVEPOINT batch");
    for (Batch.Change change : batch.changes()) {
      apply(change);
    }
    boolean full = usage() > batch.quota();
    if (full) {
      database.update("ROLLBACK TO batch");
    }
    database.update("RELEASE batch");
    return full ? Store.Outcome.FULL : Store.Outcome.COMMITTED;
  }

  /** Erases some of what has expired in any space, and tells whether there may be more. */
  boolean sweep() throws SQLException {
    long now = clock.millis();
    String erase =
        "DELETE FROM entry WHERE rowid IN (SELECT rowid FROM entry WHERE expires <= ? LIMIT ?)";
    // Looking first spares an idle store the write lock.
    return database.number("SELECT 1 FROM entry WHERE expires <= ? LIMIT 1", now) == 1
        && database.update(erase, now, SWEEP_ROWS) == SWEEP_ROWS;
  }

  private long usage() throws SQLException {
    return database.number("SELECT bytes FROM usage WHERE space = ?", name);
  }

  private static long mostGrowth(Batch batch) {
    long bytes = 0;
    for (Batch.Change change : batch.changes()) {
      bytes +=
          change instanceof Batch.Put put ? put.key().length() + put.value().array().length : 0;
    }
    return bytes;
  }

  private void apply(Batch.Change change) throws SQLException {
    if (change instanceof Batch.Put put) {

      database.update(
          "INSERT OR REPLACE INTO entry VALUES (?, ?, ?, ?)",
          name,
          put.key(),
          put.expires().toEpochMilli(),
          put.value().array());
    } else if (change instanceof Batch.Delete delete) {
      database.update("DELETE FROM entry WHERE space = ? AND key = ?", name, delete.key());
    } else if (change instanceof Batch.DeleteAll all) {
      database.update(
          "DELETE FROM entry WHERE space = ? AND key >= ? AND key < ?",
          name,
          all.prefix(),
          all.prefix() + AFTER_ALL);
    }
  }
}
