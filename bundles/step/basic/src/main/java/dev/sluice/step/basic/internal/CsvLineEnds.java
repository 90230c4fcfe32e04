package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** Gives CSV records another line end. Line breaks inside quotes stay as they are. */
final class CsvLineEnds implements Converter {
  private final CsvRecords records;
  private final byte[] lineEnd;

  /** Whether a CR was kept back, since an LF after it would make it part of the old line end. */
  private boolean returnHeld;

  CsvLineEnds(CsvDialect dialect, String lineEnd) {
    this.records = new CsvRecords(dialect, Long.MAX_VALUE, 1);
    this.lineEnd = lineEnd.getBytes(US_ASCII);
  }

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    var output = new ByteArrayOutputStream();
    while (input.hasRemaining()) {
      int start = input.position();
      boolean ended = records.advance(input, 1);
      for (int at = start; at < input.position() - (ended ? 1 : 0); at++) {
        releaseReturn(output);
        returnHeld = input.get(at) == '\r';
        if (!returnHeld) {
          output.write(input.get(at));
        }
      }
      if (ended) {
        returnHeld = false;
        output.writeBytes(lineEnd);
      }
    }
    if (last) {
      releaseReturn(output);
    }
    return ByteBuffer.wrap(output.toByteArray());
  }

  private void releaseReturn(ByteArrayOutputStream output) {
    if (returnHeld) {
      output.write('\r');
      returnHeld = false;
    }
  }
}
