package dev.sluice.store.sqlite.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The newest values of a space, which hide those of the same key in its {@link Table}. A
 * transaction appends all that it did to them as one row, so it writes few pages however scattered
 * its keys are. Each connection replays the rows into a map of its own.
 *
 * <p>A row is a series of changes: a 1 with a key, its expiry and its value, or a 2 with the two
 * ends of a range of keys that are the table's again. A space's rows are numbered without gaps.
 */
final class Log {
  private static final byte PUT = 1;
  private static final byte FORGET = 2;

  /** About what a value takes in memory besides its bytes. */
  private static final int OVERHEAD = 128;

  private static final int MAX_BYTES = 16 << 20;

  /** A longer value fills pages of its own, so nothing is gained by writing it twice. */
  private static final int MAX_VALUE = 2048;

  private final Database database;
  private final String space;
  private final boolean exists;
  private final NavigableMap<String, Value> values = new TreeMap<>();
  private ByteBuffer unwritten = ByteBuffer.allocate(1024);
  private long last;
  private long lastWithValues;
  private long bytes;

  /** A file of version 1 has no log, and this one then takes no value. */
  Log(Database database, String space, boolean exists) {
    this.database = database;
    this.space = space;
    this.exists = exists;
  }

  /** Replays what other connections have appended. Every transaction begins with this. */
  void catchUp() throws SQLException {
    if (!exists) {
      return;
    }
    String sql = "SELECT number, changes FROM log WHERE space = ? AND number > ? ORDER BY number";
    try (ResultSet rows = database.query(sql, space, last)) {
      while (rows.next()) {
        long number = rows.getLong(1);
        if (number != last + 1) {
          // Rows are erased only when none of their values, nor any older one, counts any more.
          reset();
        }
        last = number - 1;
        replay(ByteBuffer.wrap(rows.getBytes(2)));
        last = number;
      }
    }
  }

  /** Drops all that is in memory, as after a transaction that failed. */
  void reset() {
    values.clear();
    unwritten.clear();
    last = 0;
    lastWithValues = 0;
    bytes = 0;
  }

  @Nullable Value get(String key) {
    return values.get(key);
  }

  SortedMap<String, Value> between(String from, String to) {
    return from.compareTo(to) < 0 ? values.subMap(from, to) : Collections.emptySortedMap();
  }

  int size() {
    return values.size();
  }

  boolean isFull() {
    return bytes > MAX_BYTES;
  }

  /** More than its keys and values take. */
  long bytes() {
    return bytes;
  }

  /** The newest row that held a value, or 0. */
  long lastWithValues() {
    return lastWithValues;
  }

  /** Takes a value, unless it is better off in the table. */
  boolean offer(String key, Value value) {
    if (!exists || value.bytes().length > MAX_VALUE || isFull()) {
      return false;
    }
    room(16 + key.length() + value.bytes().length).put(PUT);
    write(key.getBytes(US_ASCII)).putLong(value.expires());
    write(value.bytes());
    hold(key, value);
    return true;
  }

  /** Lets the table speak for the keys from one up to another. */
  void forget(String from, String to) {
    if (drop(from, to)) {
      note(from, to);
    }
  }

  /** Erases the rows up to one. The row that this transaction appends keeps the numbering. */
  void eraseUpTo(long number) throws SQLException {
    database.update("DELETE FROM log WHERE space = ? AND number <= ?", space, number);
    note("", "");
  }

  /** Appends what this transaction has changed. */
  void append() throws SQLException {
    if (unwritten.position() > 0) {
      byte[] changes = Arrays.copyOf(unwritten.array(), unwritten.position());
      unwritten.clear();
      database.update("INSERT INTO log VALUES (?, ?, ?)", space, ++last, changes);
    }
  }

  private void replay(ByteBuffer changes) throws SQLException {
    try {
      while (changes.hasRemaining()) {
        switch (changes.get()) {
          case PUT -> hold(key(changes), new Value(changes.getLong(), field(changes)));
          case FORGET -> drop(key(changes), key(changes));
          default -> throw new SQLException("its log is damaged");
        }
      }
    } catch (BufferUnderflowException e) {
      throw new SQLException("its log is damaged", e);
    }
  }

  private void hold(String key, Value value) {
    Value before = values.put(key, value);
    bytes += size(key, value) - (before == null ? 0 : size(key, before));
    lastWithValues = last + 1;
  }

  private boolean drop(String from, String to) {
    SortedMap<String, Value> range = between(from, to);
    if (range.isEmpty()) {
      return false;
    }
    range.forEach((key, value) -> bytes -= size(key, value));
    range.clear();
    return true;
  }

  private void note(String from, String to) {
    room(8 + from.length() + to.length()).put(FORGET);
    write(from.getBytes(US_ASCII));
    write(to.getBytes(US_ASCII));
  }

  private ByteBuffer room(int more) {
    if (unwritten.remaining() < more) {
      unwritten = ByteBuffer.allocate(2 * (unwritten.position() + more)).put(unwritten.flip());
    }
    return unwritten;
  }

  private ByteBuffer write(byte[] field) {
    return unwritten.putChar((char) field.length).put(field);
  }

  private static String key(ByteBuffer changes) {
    return new String(field(changes), US_ASCII);
  }

  private static byte[] field(ByteBuffer changes) {
    var field = new byte[changes.getChar()];
    changes.get(field);
    return field;
  }

  private static int size(String key, Value value) {
    return OVERHEAD + key.length() + value.bytes().length;
  }
}
