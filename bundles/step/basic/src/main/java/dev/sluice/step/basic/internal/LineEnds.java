package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.nio.ByteBuffer;

/** The ends of lines, in text that stays in its own encoding. */
final class LineEnds implements Boundary {
  /** A line end as encoded, with its first byte highest. */
  private final int end;

  private final int width;
  private int unit;
  private int filled;

  private LineEnds(byte[] end) {
    this.end = new BigInteger(end).intValue();
    this.width = end.length;
  }

  static Boundary of(TextForm form) {
    return new LineEnds(String.valueOf(form.lineEnd()).getBytes(form.wide().orElse(UTF_8)));
  }

  /** In text that has one byte for each ASCII character. */
  static Boundary narrow(char lineEnd) {
    return new LineEnds(new byte[] {(byte) lineEnd});
  }

  @Override
  public boolean advance(ByteBuffer bytes, int least) {
    int start = bytes.position();
    if (width == 1) {
      int found =
          Bytes.indexOf(bytes, end, start + Math.min(least - 1, bytes.remaining()), bytes.limit());
      bytes.position(Math.min(found + 1, bytes.limit()));
      return found < bytes.limit();
    }
    while (bytes.hasRemaining()) {
      unit = (filled == 0 ? 0 : unit << Byte.SIZE) | (bytes.get() & 0xFF);
      filled = (filled + 1) % width;
      if (filled == 0 && unit == end && bytes.position() - start >= least) {
        return true;
      }
    }
    return false;
  }
}
