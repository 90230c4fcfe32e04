package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;

/**
 * The ends of CSV records. A quote opens a field only at its start, so one in the middle is a
 * character like any other. Between quotes and line ends, bytes are skipped by the word.
 */
final class CsvRecords implements Boundary {
  enum State {
    FIELD_START,
    PLAIN,
    QUOTED,
    /** A second quote now stands for one, and the field goes on. */
    AFTER_QUOTE
  }

  private final CsvDialect dialect;
  private final long maxField;
  private State state = State.FIELD_START;
  private long line;
  private long fieldLine;
  private long fieldBytes;

  /** The index in the present buffer of the latest opening quote, if there was one. */
  private int opening;

  /** {@code line} is the number of the first line, for messages. */
  CsvRecords(CsvDialect dialect, long maxField, long line) {
    this.dialect = dialect;
    this.maxField = maxField;
    this.line = line;
  }

  @Override
  public boolean advance(ByteBuffer bytes, int least) {
    int start = bytes.position();
    opening = -1;
    boolean found = scan(bytes, start + Math.min(least - 1, bytes.remaining()));
    if (opening >= 0 && !found) {
      fieldLine = line + Bytes.count(bytes, dialect.lineEnd(), start, opening);
    }
    if (fieldBytes > maxField) {
      throw unclosed(
          fieldLine, "within " + maxField + " bytes; raise max-field= for a longer field, or add");
    }
    line += Bytes.count(bytes, dialect.lineEnd(), start, bytes.position());
    return found;
  }

  @Override
  public void finish() {
    if (state == State.QUOTED) {
      throw unclosed(fieldLine, "before the input ends; close it, or add");
    }
  }

  State state() {
    return state;
  }

  private boolean scan(ByteBuffer bytes, int earliest) {
    int limit = bytes.limit();
    int at = bytes.position();
    int end = -1;
    while (at < limit && fieldBytes <= maxField) {
      if (state == State.QUOTED) {
        at = skipQuoted(bytes, at);
        continue;
      }
      end = end < at ? Bytes.indexOf(bytes, dialect.lineEnd(), Math.max(at, earliest), limit) : end;
      int quote = dialect.quotes() ? Bytes.indexOf(bytes, '"', at, end) : end;
      if (quote > at) {
        state = dialect.endsField(bytes.get(quote - 1)) ? State.FIELD_START : State.PLAIN;
      }
      if (quote == end && end < limit) {
        state = State.FIELD_START;
        bytes.position(end + 1);
        return true;
      }
      if (quote < end) {
        open(quote);
      }
      at = Math.min(quote + 1, limit);
    }
    bytes.position(at);
    return false;
  }

  private void open(int quote) {
    if (state == State.FIELD_START) {
      opening = quote;
      fieldBytes = 0;
    }
    state = state == State.PLAIN ? State.PLAIN : State.QUOTED;
  }

  private int skipQuoted(ByteBuffer bytes, int from) {
    int quote = Bytes.indexOf(bytes, '"', from, bytes.limit());
    int to = Math.min(quote + 1, bytes.limit());
    fieldBytes += to - from;
    state = quote < to ? State.AFTER_QUOTE : State.QUOTED;
    return to;
  }

  static StreamException unclosed(long fieldLine, String advice) {
    return new StreamException(
        "the quote that opens a field in line %d is not closed %s quotes=false if quotes are plain text here"
            .formatted(fieldLine, advice));
  }
}
