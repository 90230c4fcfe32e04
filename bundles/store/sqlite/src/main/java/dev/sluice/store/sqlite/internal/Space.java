package dev.sluice.store.sqlite.internal;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The operations of a store on one connection. Small values go to the {@link Log} first. A round
 * then moves them into the {@link Table} in the order of their keys, a slice at a time, so that a
 * page takes many of them at once and no commit waits for all.
 */
final class Space {
  /** Sorts after every character of a key. */
  private static final String AFTER_ALL = "\177";

  /** Sorts before every character of a key. */
  private static final String BEFORE_ALL = "\037";

  private static final int SLICE = 32;

  private final Database database;
  private final Table table;
  private final Log log;
  private final Clock clock;

  /** The last row of the log that the latest round does away with, and how far that has come. */
  private long roundUpTo;

  private String roundAt = AFTER_ALL;

  Space(Database database, String name, boolean hasLog, Clock clock) {
    this.database = database;
    this.clock = clock;
    table = new Table(database, name);
    log = new Log(database, name, hasLog);
  }

  /** Runs reads that all see the space as it was at the first. */
  void snapshot(Database.Work reads) throws SQLException {
    database.snapshot(
        () -> {
          log.catchUp();
          reads.run();
        });
  }

  Optional<byte[]> get(String key) throws SQLException {
    long now = clock.millis();
    Value logged = log.get(key);
    return Optional.ofNullable(logged == null ? table.get(key) : logged)
        .filter(value -> value.expires() > now)
        .map(Value::bytes);
  }

  Store.Page list(String prefix, String from, int maxEntries, int maxBytes) throws SQLException {
    String least = from.compareTo(prefix) > 0 ? from : prefix;
    long now = clock.millis();
    var entries = new ArrayList<Store.Entry>();
    long bytes = 0;
    Iterator<Map.Entry<String, Value>> logged =
        log.between(least, prefix + AFTER_ALL).entrySet().iterator();
    try (ResultSet rows = table.between(least, prefix + AFTER_ALL, now)) {
      Map.Entry<String, Value> newer = logged.hasNext() ? logged.next() : null;
      String settled = rows.next() ? rows.getString(1) : AFTER_ALL;
      while (newer != null || !settled.equals(AFTER_ALL)) {
        String key = settled;
        Value value;
        if (newer != null && newer.getKey().compareTo(settled) <= 0) {
          key = newer.getKey();
          value = newer.getValue();
          newer = logged.hasNext() ? logged.next() : null;
        } else {
          value = new Value(Long.MAX_VALUE, rows.getBytes(2));
        }
        if (value.expires() > now) {
          bytes += value.bytes().length;
          if (!entries.isEmpty() && (entries.size() >= maxEntries || bytes > maxBytes)) {
            return new Store.Page(entries, Optional.of(key));
          }
          entries.add(new Store.Entry(key, ByteBuffer.wrap(value.bytes())));
        }
        if (key.equals(settled)) {
          settled = rows.next() ? rows.getString(1) : AFTER_ALL;
        }
      }
    }
    return new Store.Page(entries, Optional.empty());
  }

  /** Applies batches and the next slice of a round in one transaction, and has them on disk. */
  List<Store.Outcome> commit(List<Batch> batches) throws SQLException {
    var outcomes = new ArrayList<Store.Outcome>(batches.size());
    try {
      database.transaction(
          () -> {
            log.catchUp();
            int before = log.size();
            long mostUsed = table.usage() + log.bytes();
            for (Batch batch : batches) {
              mostUsed += mostGrowth(batch);
              outcomes.add(apply(batch, mostUsed <= batch.quota()));
            }
            if (isInRound()) {
              // A round must move more than comes in, or it would never end.
              int arrived = log.isFull() ? batches.size() : log.size() - before;
              roundAt = settle(roundAt, SLICE + Math.max(0, arrived));
              if (!isInRound()) {
                log.eraseUpTo(roundUpTo);
              }
            }
            log.append();
          });
    } catch (SQLException | RuntimeException | Error e) {
      log.reset();
      roundUpTo = 0;
      roundAt = AFTER_ALL;
      throw e;
    }
    return outcomes;
  }

  /** Begins a round, if values were logged since the last one began. Commits carry it on. */
  void beginRound() throws SQLException {
    snapshot(() -> {});
    if (!isInRound() && log.lastWithValues() > roundUpTo) {
      roundUpTo = log.lastWithValues();
      roundAt = "";
    }
  }

  boolean isInRound() {
    return !roundAt.equals(AFTER_ALL);
  }

  /** Erases some of what has expired in any space, and tells whether there may be more. */
  boolean sweep() throws SQLException {
    return table.sweep(clock.millis());
  }

  /** Moves so many values from the log into the table, and gives the key to go on from. */
  private String settle(String from, int most) throws SQLException {
    String next = AFTER_ALL;
    var slice = new ArrayList<Map.Entry<String, Value>>();
    for (Map.Entry<String, Value> logged : log.between(from, AFTER_ALL).entrySet()) {
      if (slice.size() == most) {
        next = logged.getKey();
        break;
      }
      slice.add(logged);
    }
    table.putAll(slice);
    log.forget(from, next);
    return next;
  }

  private Store.Outcome apply(Batch batch, boolean fits) throws SQLException {
    for (Batch.Expectation expected : batch.expectations()) {
      if (!get(expected.key()).map(ByteBuffer::wrap).equals(expected.value())) {
        return Store.Outcome.CONFLICT;
      }
    }
    if (fits) {
      for (Batch.Change change : batch.changes()) {
        if (!(change instanceof Batch.Put put && log.offer(put.key(), value(put)))) {
          applyToTable(change);
        }
      }
      return Store.Outcome.COMMITTED;
    }
    // Only the table counts exactly. A savepoint copies each page that changes, so others get none.
    settle("", Integer.MAX_VALUE);
    database.update("SAVEPOINT batch");
    for (Batch.Change change : batch.changes()) {
      applyToTable(change);
    }
    boolean full = table.usage() > batch.quota();
    if (full) {
      database.update("ROLLBACK TO batch");
    }
    database.update("RELEASE batch");
    return full ? Store.Outcome.FULL : Store.Outcome.COMMITTED;
  }

  private void applyToTable(Batch.Change change) throws SQLException {
    if (change instanceof Batch.Put put) {
      table.put(put.key(), value(put));
      log.forget(put.key(), put.key() + BEFORE_ALL);
    } else if (change instanceof Batch.Delete delete) {
      erase(delete.key(), delete.key() + BEFORE_ALL);
    } else if (change instanceof Batch.DeleteAll all) {
      erase(all.prefix(), all.prefix() + AFTER_ALL);
    }
  }

  private void erase(String from, String to) throws SQLException {
    table.delete(from, to);
    log.forget(from, to);
  }

  private static long mostGrowth(Batch batch) {
    long bytes = 0;
    for (Batch.Change change : batch.changes()) {
      bytes += change instanceof Batch.Put put ? put.key().length() + value(put).bytes().length : 0;
    }
    return bytes;
  }

  @SuppressWarnings("ByteBufferBackingArray") // A batch holds whole arrays.
  private static Value value(Batch.Put put) {
    return new Value(put.expires().toEpochMilli(), put.value().array());
  }
}
