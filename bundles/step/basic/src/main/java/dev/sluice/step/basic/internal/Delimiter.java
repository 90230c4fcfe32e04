package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Records that each end with some text. Where that has an LF and no CR, a CR in the input is passed
 * over.
 */
final class Delimiter implements Boundary {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(x\\p{XDigit}{2}|[nrt0\\\\])");

  private final byte[] text;
  private final boolean skipsReturns;

  /** For each length of a match, the length of its longest end that is also a start. */
  private final int[] fallback;

  private int matched;

  Delimiter(String delimiter) {
    text = delimiter.getBytes(UTF_8);
    skipsReturns = delimiter.contains("\n") && !delimiter.contains("\r");
    fallback = new int[text.length + 1];
    for (int length = 2; length <= text.length; length++) {
      fallback[length] = step(fallback[length - 1], text[length - 1]);
    }
  }

  /** Reads {@code nul}, or text with the usual escapes. */
  static String parse(String written) {
    if (written.isEmpty() || written.length() > 1000) {
      throw new IllegalArgumentException("write nul, or up to 1000 characters, such as \\n\\n");
    }
    return written.equalsIgnoreCase("nul")
        ? "\0"
        : ESCAPE
            .matcher(written)
            .replaceAll(escape -> Matcher.quoteReplacement(unescape(escape.group(1))));
  }

  /** It looks at each byte, since a delimiter may overlap itself. */
  @Override
  public boolean advance(ByteBuffer bytes, int least) {
    int start = bytes.position();
    while (bytes.hasRemaining()) {
      byte next = bytes.get();
      matched = skipsReturns && next == '\r' ? matched : step(matched, next);
      if (matched == text.length) {
        matched = 0;
        if (bytes.position() - start >= least) {
          return true;
        }
      }
    }
    return false;
  }

  private int step(int length, byte next) {
    int kept = length;
    while (kept > 0 && text[kept] != next) {
      kept = fallback[kept];
    }
    return text[kept] == next ? kept + 1 : 0;
  }

  private static String unescape(String code) {
    return switch (code) {
      case "n" -> "\n";
      case "r" -> "\r";
      case "t" -> "\t";
      case "0" -> "\0";
      case "\\" -> "\\";
      default -> Character.toString(Integer.parseInt(code.substring(1), 16));
    };
  }
}
