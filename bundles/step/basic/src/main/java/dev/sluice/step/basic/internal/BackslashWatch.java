package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;

/**
 * Cuts as {@link CsvRecords} does, and reads what holds a backslash in both ways. It refuses a file
 * that reads better with backslashes as escapes, once a cut has fallen inside such a record.
 */
final class BackslashWatch implements Boundary {
  private final CsvRecords records;
  private final CsvScanner plain;
  private final CsvScanner escaping;
  private boolean disputed;

  BackslashWatch(CsvDialect dialect, long maxField) {
    records = new CsvRecords(dialect, maxField, 1);
    plain = new CsvScanner(dialect, Long.MAX_VALUE);
    escaping = new CsvScanner(dialect.withBackslashes(), Long.MAX_VALUE);
  }

  @Override
  public boolean advance(ByteBuffer bytes, int least) {
    int start = bytes.position();
    CsvRecords.State before = records.state();
    boolean found = records.advance(bytes, least);
    int end = bytes.position();
    if (escaping.strays() > plain.strays()) {
      // Its backslashes are text, as in a path of Windows.
      return found;
    }
    if (escaping.agreesWith(before) && Bytes.indexOf(bytes, '\\', start, end) == end) {
      escaping.moveTo(records.state());
    } else {
      plain.moveTo(before);
      boolean ends = false;
      for (int at = start; at < end; at++) {
        plain.take(bytes.get(at));
        ends = escaping.take(bytes.get(at));
      }
      disputed |= found && !ends;
    }
    refuseIf(disputed);
    return found;
  }

  @Override
  public void finish() {
    refuseIf(records.state() == CsvRecords.State.QUOTED);
    records.finish();
  }

  private void refuseIf(boolean misread) {
    if (misread && plain.strays() > escaping.strays()) {
      throw new StreamException(
          "its quotes seem to be escaped as \\\", and a record would be cut in two; add escape=backslash, or escape=none if backslashes are plain text here");
    }
  }
}
