package dev.sluice.connector.search.internal;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Gives one spelling to words that differ in case, accents, ligatures or width. */
final class Folding {
  /**
   * Accents, the optional vowels of Hebrew and Arabic, and what is not seen. Other marks, as in
   * kana and the scripts of India, make a different word; so does the breve of the Cyrillic short
   * i.
   */
  private static final Pattern IGNORED =
      Pattern.compile(
          "(?<!\\u0438)\\u0306|[\\u0300-\\u0305\\u0307-\\u036F\\u0591-\\u05C7\\u0640\\u064B-\\u065F"
              + "\\u0670\\uFE00-\\uFE0F\\x{E0100}-\\x{E01EF}\\p{Cf}\\p{Z}\\p{Punct}]");

  private Folding() {}

  static String fold(String word) {
    if (isAscii(word)) {
      return word.toLowerCase(Locale.ROOT);
    }
    String lower =
        Normalizer.normalize(word, Normalizer.Form.NFKD)
            .replace("\u0345", "")
            .toLowerCase(Locale.ROOT);
    var plain = new StringBuilder();
    IGNORED.matcher(lower).replaceAll("").chars().forEach(c -> plain.append(plain((char) c)));
    return plain.isEmpty() ? word : Normalizer.normalize(plain, Normalizer.Form.NFC);
  }

  /** The letters that Unicode does not take apart. */
  private static String plain(char letter) {
    return switch (letter) {
      case 'ł' -> "l";
      case 'đ', 'ð' -> "d";
      case 'ø' -> "o";
      case 'ħ' -> "h";
      case 'ŧ' -> "t";
      case 'ı' -> "i";
      case 'ß' -> "ss";
      case 'æ' -> "ae";
      case 'œ' -> "oe";
      case 'þ' -> "th";
      case 'ς' -> "σ";
      default -> String.valueOf(letter);
    };
  }

  private static boolean isAscii(String word) {
    for (int i = 0; i < word.length(); i++) {
      if (word.charAt(i) > 0x7F) {
        return false;
      }
    }
    return true;
  }
}
