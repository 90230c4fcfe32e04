package dev.sluice.step.documents.internal;

import java.text.Bidi;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import org.apache.pdfbox.text.TextPosition;

/**
 * Puts a line with Hebrew or Arabic into the order in which it is read. PDFBox turns each piece
 * round by itself, and leaves the pieces as they were drawn.
 */
final class RightToLeft {
  /** A gap of this share of a glyph's height parts two words. */
  private static final double WORD_GAP = 0.25;

  private static final String OPENING = "([{";
  private static final String CLOSING = ")]}";

  private RightToLeft() {}

  static boolean occursIn(CharSequence line) {
    return line.codePoints().anyMatch(RightToLeft::isRightToLeft);
  }

  static String read(List<TextPosition> line) {
    String[] glyphs = fromTheLeft(line);
    var kinds = new StringBuilder();
    int lead = 0;
    for (String glyph : glyphs) {
      int first = glyph.codePointAt(0);
      kinds.append(isRightToLeft(first) ? 'א' : first > 0xFFFF ? 'a' : (char) first);
      lead += isRightToLeft(first) ? 1 : Character.isLetter(first) ? -1 : 0;
    }
    var bidi =
        new Bidi(
            kinds.toString(),
            lead >= 0 ? Bidi.DIRECTION_RIGHT_TO_LEFT : Bidi.DIRECTION_LEFT_TO_RIGHT);
    var levels = new byte[glyphs.length];
    for (int i = 0; i < levels.length; i++) {
      levels[i] = (byte) bidi.getLevelAt(i);
    }
    if (glyphs.length > 0) {
      Bidi.reorderVisually(levels, 0, glyphs, 0, glyphs.length);
    }
    return withBracketsRight(String.join("", glyphs).strip());
  }

  /** Each letter with its marks, and a space for each gap. */
  private static String[] fromTheLeft(List<TextPosition> line) {
    var letters = new TreeMap<Double, StringBuilder>();
    List<TextPosition> sorted =
        line.stream()
            .filter(glyph -> !glyph.getUnicode().isEmpty())
            .sorted(Comparator.comparingDouble(RightToLeft::middle))
            .toList();
    double end = Double.POSITIVE_INFINITY;
    double key = Double.NEGATIVE_INFINITY;
    for (TextPosition glyph : sorted) {
      if (!isMark(glyph)) {
        boolean afterSpace =
            letters.isEmpty() || letters.lastEntry().getValue().toString().isBlank();
        if (glyph.getXDirAdj() - end > WORD_GAP * glyph.getHeightDir()
            && !afterSpace
            && !glyph.getUnicode().isBlank()) {
          key = Math.nextUp(key);
          letters.put(key, new StringBuilder(" "));
        }
        key = Math.max(Math.nextUp(key), glyph.getXDirAdj());
        letters.put(key, new StringBuilder(plain(glyph.getUnicode())));
        end = glyph.getXDirAdj() + glyph.getWidthDirAdj();
      }
    }
    for (TextPosition glyph : sorted) {
      if (isMark(glyph) && !letters.isEmpty()) {
        double at = Math.max(letters.firstKey(), middle(glyph));
        letters.floorEntry(at).getValue().append(glyph.getUnicode());
      }
    }
    return letters.values().stream().map(StringBuilder::toString).toArray(String[]::new);
  }

  private static double middle(TextPosition glyph) {
    return glyph.getXDirAdj() + glyph.getWidthDirAdj() / 2;
  }

  private static boolean isMark(TextPosition glyph) {
    return Character.getType(glyph.getUnicode().codePointAt(0)) == Character.NON_SPACING_MARK;
  }

  /** The letters for which a ligature or a joined form stands. */
  private static String plain(String glyph) {
    return glyph.charAt(0) >= 0xFB00 ? Normalizer.normalize(glyph, Normalizer.Form.NFKC) : glyph;
  }

  /** Some programs name a bracket by its shape, which is the mirror of its meaning. */
  private static String withBracketsRight(String line) {
    char[] text = line.toCharArray();
    for (int kind = 0; kind < OPENING.length(); kind++) {
      char open = OPENING.charAt(kind);
      char close = CLOSING.charAt(kind);
      boolean mirrored = line.indexOf(close) >= 0 && line.indexOf(close) < line.indexOf(open);
      for (int i = 0; mirrored && i < text.length; i++) {
        text[i] = text[i] == open ? close : text[i] == close ? open : text[i];
      }
    }
    return new String(text);
  }

  private static boolean isRightToLeft(int c) {
    byte direction = Character.getDirectionality(c);
    return direction == Character.DIRECTIONALITY_RIGHT_TO_LEFT
        || direction == Character.DIRECTIONALITY_RIGHT_TO_LEFT_ARABIC;
  }
}
