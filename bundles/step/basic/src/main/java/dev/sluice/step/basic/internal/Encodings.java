package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.mozilla.universalchardet.UniversalDetector;

/** Guesses the encoding of text that has no mark. */
final class Encodings {
  static final Charset WESTERN = Charset.forName("windows-1252");

  /** How much text, from its first byte beyond ASCII, a guess looks at. */
  static final int WINDOW = 16 * 1024;

  /** What spreadsheets save Latin letters in. The first wins a tie. */
  private static final List<Charset> LATIN =
      Stream.of("windows-1252", "windows-1250", "IBM850", "x-MacRoman")
          .filter(Charset::isSupported)
          .map(Charset::forName)
          .toList();

  private static final String COMMON_LETTERS = "äöüßéèêëàáâãåæçñíìîïóòôõøœúùû";
  private static final String EASTERN_LETTERS = "łśżźćńęąčřěšžůőűý";
  private static final String SIGNS = "€£¥’‘“”„–—…•°§©®™«»·µ²½±×\u00a0";

  private Encodings() {}

  /** UTF-8, if at least half of the sample's characters beyond ASCII are well formed in that. */
  static Charset guess(ByteBuffer text) {
    ByteBuffer sample = text.slice(text.position(), Math.min(WINDOW, text.remaining()));
    int end = sample.limit();
    int balance = 0;
    for (int at = Bytes.endOfAscii(sample, 0, end); at < end; ) {
      int length = Utf8.sequenceAt(sample, at, end);
      balance += length > 0 ? 1 : -1;
      at = Bytes.endOfAscii(sample, at + Math.max(1, length), end);
    }
    return balance >= 0 ? UTF_8 : legacy(ByteStreams.toArray(sample));
  }

  /**
   * The detector knows many scripts, but takes a few accents among Latin letters for any of them.
   */
  private static Charset legacy(byte[] sample) {
    Charset latin =
        LATIN.stream()
            .max(Comparator.comparingDouble(charset -> likelihood(new String(sample, charset))))
            .orElse(WESTERN);
    if (likelihood(new String(sample, latin)) > 0.7) {
      return latin;
    }
    var detector = new UniversalDetector();
    detector.handleData(sample);
    detector.dataEnd();
    // The two differ in little but capitals, and the Macintosh one is long out of use.
    String name =
        "MACCYRILLIC".equals(detector.getDetectedCharset())
            ? "windows-1251"
            : detector.getDetectedCharset();
    return name != null && !name.startsWith("UTF") && Charset.isSupported(name)
        ? Charset.forName(name)
        : latin;
  }

  /** The share of the characters beyond ASCII that look at home in a language of Latin letters. */
  private static double likelihood(String text) {
    double score = 0;
    int count = 0;
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0x7F) {
        count++;
        score +=
            fit(
                i == 0 ? ' ' : text.charAt(i - 1),
                text.charAt(i),
                i + 1 == text.length() ? ' ' : text.charAt(i + 1));
      }
    }
    return score / Math.max(1, count);
  }

  private static double fit(char before, char here, char after) {
    if (before > 0x7F && after > 0x7F) {
      return 0;
    }
    boolean inWord = Character.isLetter(before) && Character.isLetter(after);
    if (SIGNS.indexOf(here) >= 0) {
      return inWord && "’–—\u00a0".indexOf(here) < 0 ? 0.3 : 1;
    }
    if (Character.isUpperCase(here) && Character.isLowerCase(before)) {
      return 0;
    }
    char lower = Character.toLowerCase(here);
    return COMMON_LETTERS.indexOf(lower) >= 0 ? 1 : EASTERN_LETTERS.indexOf(lower) >= 0 ? 0.9 : 0;
  }
}
