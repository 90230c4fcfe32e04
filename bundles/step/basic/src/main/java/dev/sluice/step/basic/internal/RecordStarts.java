package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.function.Predicate;

/**
 * Records that each start with a line that matches. What stands before the first joins that one.
 */
final class RecordStarts implements Boundary {
  /** The pattern sees so many bytes of a line. */
  static final int MATCHED = 64 * 1024;

  private final Predicate<String> pattern;
  private final char lineEnd;

  /** Whether the next byte starts a line that is yet to be tested. */
  private boolean untested = true;

  private boolean begun;
  private boolean ending;

  RecordStarts(Predicate<String> pattern, char lineEnd) {
    this.pattern = pattern;
    this.lineEnd = lineEnd;
  }

  /** Throws {@link IllegalArgumentException} to say what is wrong with the text. */
  static Predicate<String> pattern(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("write a pattern, such as ^>");
    }
    try {
      return LinePattern.compile(text, false, false).full();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          StreamException.describe(e).replaceFirst("; add .*", ""), e);
    }
  }

  /** A line as a pattern sees it: without a mark or its end. */
  static String line(ByteBuffer bytes, int start, int end) {
    var line = new byte[Math.min(MATCHED, end - start)];
    bytes.get(start, line);
    String text = new String(line, UTF_8);
    return text.substring(
        text.startsWith("\uFEFF") ? 1 : 0, text.length() - (text.endsWith("\r") ? 1 : 0));
  }

  @Override
  public boolean advance(ByteBuffer bytes, int least) {
    // The record before may have ended with the last byte that was shown.
    long earliest = (long) bytes.position() + (least == 1 ? 0 : least);
    while (bytes.hasRemaining()) {
      int start = bytes.position();
      int end = Bytes.indexOf(bytes, lineEnd, start, bytes.limit());
      if (untested && (start >= earliest || !begun)) {
        if (end == bytes.limit() && end - start < MATCHED && !ending) {
          return false;
        }
        untested = false;
        if (pattern.test(line(bytes, start, end))) {
          if (begun) {
            return true;
          }
          begun = true;
        }
      }
      untested = end < bytes.limit();
      bytes.position(Math.min(end + 1, bytes.limit()));
    }
    return false;
  }

  @Override
  public void noMore() {
    ending = true;
  }
}
