package dev.sluice.step.basic.internal;

import java.nio.ByteBuffer;

/**
 * The ends of CSV records, byte by byte, for the dialects that {@link CsvRecords} cannot skip
 * through: with backslashes or comments. A comment belongs to the record after it.
 */
final class CsvScanner implements Boundary {
  private final CsvDialect dialect;
  private final long maxField;
  private CsvRecords.State state = CsvRecords.State.FIELD_START;
  private boolean atStart = true;
  private boolean inComment;
  private boolean escaped;
  private long fieldBytes;
  private long strays;
  private long line = 1;
  private long fieldLine;

  CsvScanner(CsvDialect dialect, long maxField) {
    this.dialect = dialect;
    this.maxField = maxField;
  }

  @Override
  public boolean advance(ByteBuffer bytes, int least) {
    int start = bytes.position();
    while (bytes.hasRemaining()) {
      if (take(bytes.get()) && bytes.position() - start >= least) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void finish() {
    if (state == CsvRecords.State.QUOTED) {
      throw CsvRecords.unclosed(fieldLine, "before the input ends; close it, or add");
    }
  }

  /** How often a quote has stood where a writer of this dialect would put none. */
  long strays() {
    return strays;
  }

  /** Whether it stands where another reader of the same bytes does. */
  boolean agreesWith(CsvRecords.State other) {
    return state == other && !escaped;
  }

  void moveTo(CsvRecords.State other) {
    state = other;
  }

  /** Tells whether the byte ends a record. */
  boolean take(byte next) {
    boolean endsLine = next == dialect.lineEnd();
    line += endsLine ? 1 : 0;
    if (inComment || (atStart && dialect.comment().filter(mark -> mark == next).isPresent())) {
      inComment = !endsLine;
      return false;
    }
    atStart = false;
    if (state == CsvRecords.State.QUOTED && ++fieldBytes > maxField) {
      throw CsvRecords.unclosed(
          fieldLine, "within " + maxField + " bytes; raise max-field= for a longer field, or add");
    }
    if (escaped || (next == '\\' && dialect.backslashes())) {
      escaped = !escaped;
      state = state == CsvRecords.State.QUOTED ? state : CsvRecords.State.PLAIN;
    } else if (next == '"' && dialect.quotes()) {
      quote();
    } else if (state != CsvRecords.State.QUOTED) {
      strays += state == CsvRecords.State.AFTER_QUOTE && !dialect.endsField(next) ? 1 : 0;
      state = dialect.endsField(next) ? CsvRecords.State.FIELD_START : CsvRecords.State.PLAIN;
      atStart = endsLine;
    }
    return atStart;
  }

  private void quote() {
    if (state == CsvRecords.State.FIELD_START) {
      fieldBytes = 0;
      fieldLine = line;
    }
    strays += state == CsvRecords.State.PLAIN ? 1 : 0;
    state =
        switch (state) {
          case FIELD_START, AFTER_QUOTE -> CsvRecords.State.QUOTED;
          case QUOTED -> CsvRecords.State.AFTER_QUOTE;
          case PLAIN -> CsvRecords.State.PLAIN;
        };
  }
}
