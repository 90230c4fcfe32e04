package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.step.basic.internal.AsciiAutomaton.Verdict;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Passes some lines on, byte for byte. The pattern sees each without its line end or a mark. */
final class LineFilter implements Converter {
  static final int MAX_LINE = 8 << 20;

  private final LinePattern pattern;
  private final @Nullable AsciiAutomaton automaton;
  private final boolean invert;
  private final char lineEnd;
  private final ByteArrayOutputStream kept = new ByteArrayOutputStream();

  /** The line that the last chunk ended in. */
  private final ByteArrayOutputStream unfinished = new ByteArrayOutputStream();

  private @Nullable List<Charset> readings;

  /** LF ends a line, and so does {@code lineEnd}. */
  LineFilter(LinePattern pattern, boolean invert, char lineEnd) {
    this.pattern = pattern;
    this.automaton = pattern.automaton().orElse(null);
    this.invert = invert;
    this.lineEnd = lineEnd;
  }

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    ByteBuffer chunk = input.hasArray() ? input : ByteBuffer.wrap(ByteStreams.toArray(input));
    byte[] bytes = chunk.array();
    int from = chunk.arrayOffset() + chunk.position();
    int to = from + chunk.remaining();
    input.position(input.limit());

    int rest = startOfLine(bytes, from, to);
    if (unfinished.size() > 0 && (last || rest > from)) {
      int end = endOfLine(bytes, from, to);
      hold(bytes, from, end);
      filter(unfinished.toByteArray(), 0, unfinished.size());
      unfinished.reset();
      from = end;
    }
    filter(bytes, from, rest);
    hold(bytes, rest, to);
    ByteBuffer output = ByteBuffer.wrap(kept.toByteArray());
    kept.reset();
    return output;
  }

  private void hold(byte[] bytes, int from, int to) {
    if (to - from > MAX_LINE - unfinished.size()) {
      throw new StreamException(
          "a line is longer than " + (MAX_LINE >> 20) + "MiB; is the input text?");
    }
    unfinished.write(bytes, from, to - from);
  }

  /** Filters whole lines, and looks only at those that the prefilter finds. */
  private void filter(byte[] bytes, int from, int to) {
    int decided = from;
    for (int at = from; at < to; ) {
      int found = pattern.prefilter().find(bytes, at, to);
      if (found == to) {
        break;
      }
      int start = startOfLine(bytes, at, found);
      at = endOfLine(bytes, found, to);
      if (matches(bytes, start, at, to)) {
        kept.write(bytes, invert ? decided : start, invert ? start - decided : at - start);
        decided = at;
      }
    }
    if (invert) {
      kept.write(bytes, decided, to - decided);
    }
  }

  private boolean matches(byte[] bytes, int start, int afterLine, int to) {
    int end = bytes[afterLine - 1] == '\n' ? afterLine - 1 : afterLine;
    end = end > start && bytes[end - 1] == '\r' ? end - 1 : end;
    Verdict verdict = automaton == null ? Verdict.NOT_ASCII : automaton.test(bytes, start, end);
    return verdict == Verdict.NOT_ASCII
        ? matchesDecoded(bytes, start, end, to)
        : verdict == Verdict.MATCH;
  }

  /**
   * A line that is not UTF-8 also matches in the encoding that it and the text after it suggest.
   */
  private boolean matchesDecoded(byte[] bytes, int start, int end, int to) {
    String line = new String(bytes, start, end - start, UTF_8);
    if (pattern.full().test(line.startsWith("\uFEFF") ? line.substring(1) : line)) {
      return true;
    }
    if (line.indexOf('\uFFFD') < 0 || Utf8.endOfValid(ByteBuffer.wrap(bytes), start, end) == end) {
      return false;
    }
    if (readings == null) {
      readings =
          Stream.of(Encodings.guess(ByteBuffer.wrap(bytes, start, to - start)), Encodings.WESTERN)
              .distinct()
              .toList();
    }
    return readings.stream()
        .map(charset -> new String(bytes, start, end - start, charset))
        .anyMatch(pattern.full());
  }

  private int startOfLine(byte[] bytes, int from, int within) {
    int at = within;
    while (at > from && bytes[at - 1] != '\n' && bytes[at - 1] != lineEnd) {
      at--;
    }
    return at;
  }

  /** The index after the line's end. */
  private int endOfLine(byte[] bytes, int within, int to) {
    int at = within;
    while (lineEnd == '\n' && at <= to - Long.BYTES) {
      long ends = Bytes.matches(bytes, at, '\n');
      if (ends != 0) {
        return at + Long.numberOfTrailingZeros(ends) / Byte.SIZE + 1;
      }
      at += Long.BYTES;
    }
    while (at < to && bytes[at] != '\n' && bytes[at] != lineEnd) {
      at++;
    }
    return Math.min(at + 1, to);
  }
}
