package dev.sluice.step.documents.internal;

import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Mends the words that a typesetter broke at the end of a line. */
final class Hyphens {
  private static final Pattern BROKEN =
      Pattern.compile(
          "(?<!\\p{L})(\\p{L}++)([-\\u00AD\\u2010]) *+\\n *+(?=(\\p{L}++)(-(?=\\p{L})|))");
  private static final Pattern COMPOUND = Pattern.compile("(?<!\\p{L})(\\p{L}++-)(?=(\\p{L}++))");

  private Hyphens() {}

  static String rejoin(String page) {
    Set<String> compounds =
        COMPOUND
            .matcher(page)
            .results()
            .map(found -> lower(found.group(1) + found.group(2)))
            .collect(Collectors.toSet());
    return BROKEN
        .matcher(page)
        .replaceAll(found -> belongs(found, page, compounds) ? "$1$2" : "$1");
  }

  /**
   * Whether the hyphen is part of the word: it comes after one letter, before a capital or beside
   * another hyphen, or the page spells the word so elsewhere.
   */
  private static boolean belongs(MatchResult found, String page, Set<String> compounds) {
    String before = found.group(1);
    String after = found.group(3);
    return !found.group(2).equals("\u00AD")
        && (before.length() == 1
            || (Character.isUpperCase(after.charAt(0))
                != Character.isUpperCase(before.charAt(before.length() - 1)))
            || page.startsWith("-", found.start() - 1)
            || !found.group(4).isEmpty()
            || compounds.contains(lower(before + "-" + after)));
  }

  private static String lower(String word) {
    return word.toLowerCase(Locale.ROOT);
  }
}
