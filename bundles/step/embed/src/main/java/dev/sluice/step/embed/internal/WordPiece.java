package dev.sluice.step.embed.internal;

import static java.util.Objects.requireNonNull;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Cuts text into the numbered pieces that an uncased BERT model knows. */
public final class WordPiece {
  private static final int MAX_WORD = 100;
  private static final String INSIDE = "##";
  private static final Pattern ENTRY = Pattern.compile("\"((?:[^\"\\\\]|\\\\.)++)\": *+(\\d++)");

  private final Map<String, Integer> ids;
  private final int unknown;

  WordPiece(Map<String, Integer> ids) {
    this.ids = ids;
    this.unknown = id("[UNK]");
  }

  /** Reads the vocabulary of a {@code tokenizer.json}, in which it comes last. */
  public static WordPiece of(String json) {
    var ids = new HashMap<String, Integer>(1 << 16);
    Matcher entry =
        ENTRY.matcher(json).region(json.indexOf('{', json.indexOf("\"vocab\"")), json.length());
    while (entry.find()) {
      String piece = entry.group(1);
      ids.put(
          piece.contains("\\") ? piece.translateEscapes() : piece, Integer.valueOf(entry.group(2)));
    }
    return new WordPiece(ids);
  }

  public int id(String piece) {
    return requireNonNull(ids.get(piece), piece);
  }

  public int[] cut(String text) {
    IntStream.Builder pieces = IntStream.builder();
    var word = new StringBuilder();
    String plain = Normalizer.normalize(text, Normalizer.Form.NFD);
    for (int i = 0; i < plain.length(); ) {
      int c = plain.codePointAt(i);
      i += Character.charCount(c);
      if (c == '\t' || c == '\n' || c == '\r' || c == '\f' || Character.isSpaceChar(c)) {
        end(word, pieces);
      } else if (standsAlone(c)) {
        end(word, pieces);
        end(word.appendCodePoint(c), pieces);
      } else if (!isIgnored(c)) {
        word.appendCodePoint(Character.toLowerCase(c));
      }
    }
    end(word, pieces);
    return pieces.build().toArray();
  }

  /**
   * Takes the longest piece that fits, again and again. A word that has none is unknown as a whole.
   */
  private void end(StringBuilder word, IntStream.Builder pieces) {
    var found = new int[Math.min(word.length(), MAX_WORD)];
    int count = 0;
    int start = 0;
    for (int end = word.length() > MAX_WORD ? 0 : word.length(); end > start; ) {
      Integer id =
          ids.get(start == 0 ? word.substring(0, end) : INSIDE + word.substring(start, end));
      if (id == null) {
        end--;
      } else {
        found[count++] = id;
        start = end;
        end = word.length();
      }
    }
    if (start < word.length()) {
      pieces.add(unknown);
    } else {
      Arrays.stream(found, 0, count).forEach(pieces);
    }
    word.setLength(0);
  }

  private static boolean standsAlone(int c) {
    if (c < 0x7F) {
      return c > ' ' && !Character.isLetterOrDigit(c);
    }
    return switch (Character.getType(c)) {
      case Character.CONNECTOR_PUNCTUATION,
          Character.DASH_PUNCTUATION,
          Character.START_PUNCTUATION,
          Character.END_PUNCTUATION,
          Character.INITIAL_QUOTE_PUNCTUATION,
          Character.FINAL_QUOTE_PUNCTUATION,
          Character.OTHER_PUNCTUATION ->
          true;
      default -> Character.isIdeographic(c);
    };
  }

  /** Accents, and what is not printed. */
  private static boolean isIgnored(int c) {
    return switch (Character.getType(c)) {
      case Character.NON_SPACING_MARK, Character.CONTROL, Character.FORMAT, Character.PRIVATE_USE ->
          true;
      default -> c == 0xFFFD;
    };
  }
}
