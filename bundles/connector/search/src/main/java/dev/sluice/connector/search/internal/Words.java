package dev.sluice.connector.search.internal;

import java.lang.Character.UnicodeScript;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Set;

/**
 * Cuts a text into what the index looks up. In scripts that do not part their words by spaces, each
 * character stands alone, and a word is found as a phrase of them. A change to this class, or to
 * {@link Folding}, needs a new version of the {@link Index}.
 */
final class Words implements Iterator<Words.Word> {
  /** Korean has spaces, but joins particles to its words. */
  private static final Set<UnicodeScript> UNSPACED =
      EnumSet.of(
          UnicodeScript.HAN,
          UnicodeScript.HIRAGANA,
          UnicodeScript.KATAKANA,
          UnicodeScript.HANGUL,
          UnicodeScript.THAI,
          UnicodeScript.LAO,
          UnicodeScript.KHMER,
          UnicodeScript.MYANMAR);

  private static final int FIRST_UNSPACED = 0x0E00;
  private static final int ZERO_WIDTH_SPACE = 0x200B;

  /** A folded word, and where it stands in the text. */
  record Word(String term, int start, int end) {}

  private final String text;
  private int position;

  Words(String text) {
    this.text = text;
  }

  /** The terms of a text, with a space between them. */
  static String terms(String text) {
    var terms = new StringBuilder(text.length());
    new Words(text).forEachRemaining(word -> terms.append(word.term()).append(' '));
    return terms.toString();
  }

  @Override
  public boolean hasNext() {
    while (position < text.length() && !isLetter(text.codePointAt(position))) {
      advance();
    }
    return position < text.length();
  }

  @Override
  public Word next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    int start = position;
    boolean alone = standsAlone(text.codePointAt(start));
    advance();
    while (position < text.length()) {
      int c = text.codePointAt(position);
      if (!clings(c) && (alone || !isLetter(c) || standsAlone(c))) {
        break;
      }
      advance();
    }
    return new Word(Folding.fold(text.substring(start, position)), start, position);
  }

  private void advance() {
    position += Character.charCount(text.codePointAt(position));
  }

  private static boolean isLetter(int c) {
    return Character.isLetterOrDigit(c)
        || switch (Character.getType(c)) {
          case Character.LETTER_NUMBER, Character.OTHER_NUMBER, Character.PRIVATE_USE -> true;
          // Some PDFs spell a character as the radical that looks like it.
          case Character.OTHER_SYMBOL -> UnicodeScript.of(c) == UnicodeScript.HAN;
          default -> false;
        };
  }

  private static boolean standsAlone(int c) {
    return c >= FIRST_UNSPACED && (UNSPACED.contains(UnicodeScript.of(c)) || c == 'ー' || c == 'ｰ');
  }

  /** Marks, soft hyphens, half-width voicing, and the later letters of a Korean syllable. */
  private static boolean clings(int c) {
    return switch (Character.getType(c)) {
      case Character.NON_SPACING_MARK, Character.COMBINING_SPACING_MARK -> true;
      case Character.FORMAT -> c != ZERO_WIDTH_SPACE;
      default -> c == 0xFF9E || c == 0xFF9F || (c >= 0x1160 && c <= 0x11FF);
    };
  }
}
