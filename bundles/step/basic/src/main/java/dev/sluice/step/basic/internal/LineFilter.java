package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Predicate;

/** Passes some lines on, byte for byte. The test sees each as UTF-8, without line end or BOM. */
final class LineFilter implements Converter {
  static final int MAX_LINE = 8 << 20;

  private final Predicate<String> keep;
  private byte[] line = new byte[256];
  private int length;

  LineFilter(Predicate<String> keep) {
    this.keep = keep;
  }

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    var kept = new ByteArrayOutputStream();
    while (input.hasRemaining() && kept.size() < PIECE) {
      if (takeLine(input)) {
        filterInto(kept);
      }
    }
    if (last && length > 0) {
      filterInto(kept);
    }
    return ByteBuffer.wrap(kept.toByteArray());
  }

  /** Adds to the line, and tells whether that reached its newline. */
  private boolean takeLine(ByteBuffer input) {
    int end = input.position();
    boolean whole = false;
    while (!whole && end < input.limit()) {
      whole = input.get(end++) == '\n';
    }
    int count = end - input.position();
    if (count > MAX_LINE - length) {
      throw new StreamException(
          "a line is longer than " + (MAX_LINE >> 20) + "MiB; is the input text?");
    }
    if (length + count > line.length) {
      line = Arrays.copyOf(line, Math.min(MAX_LINE, 2 * (length + count)));
    }
    input.get(line, length, count);
    length += count;
    return whole;
  }

  private void filterInto(ByteArrayOutputStream kept) {
    int end = line[length - 1] == '\n' ? length - 1 : length;
    if (end > 0 && line[end - 1] == '\r') {
      end--;
    }
    String text = new String(line, 0, end, UTF_8);
    if (keep.test(text.startsWith("\uFEFF") ? text.substring(1) : text)) {
      kept.write(line, 0, length);
    }
    length = 0;
  }
}
