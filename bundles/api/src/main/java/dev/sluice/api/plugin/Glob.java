package dev.sluice.api.plugin;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A pattern for paths, in any letter case. With no slash it matches a file or folder at any depth,
 * and what matches a folder matches all in it. It never backtracks, since a remote caller may pick
 * it.
 */
final class Glob {
  private static final int MAX_LENGTH = 1000;
  private static final int MAX_ALTERNATIVES = 100;
  private static final Pattern BRACES = Pattern.compile("\\{([^{}]*)\\}");
  private static final Pattern TOKEN = Pattern.compile("(?s)\\*\\*/|\\*\\*|\\[[!^]?[^\\]]+\\]|.");

  private final String text;
  private final List<List<String>> alternatives = new ArrayList<>();

  /** Throws {@link IllegalArgumentException} to say what would fit. */
  Glob(String text) {
    if (text.isEmpty() || text.length() > MAX_LENGTH) {
      throw new IllegalArgumentException("write a glob such as *.pdf, of 1,000 characters at most");
    }
    this.text = text;
    expand(fold(text));
  }

  boolean matches(String path) {
    String folded = fold(path) + "/";
    return alternatives.stream().anyMatch(tokens -> matches(tokens, folded));
  }

  @Override
  public String toString() {
    return text;
  }

  private void expand(String glob) {
    Matcher braces = BRACES.matcher(glob);
    if (braces.find()) {
      for (String choice : braces.group(1).split(",", -1)) {
        expand(glob.substring(0, braces.start()) + choice + glob.substring(braces.end()));
      }
      return;
    }
    if (alternatives.size() == MAX_ALTERNATIVES) {
      throw new IllegalArgumentException("give 100 alternatives in braces at most");
    }
    String bare = glob.replaceFirst("/+$", "");
    String whole = (bare.contains("/") ? bare.replaceFirst("^\\.?/", "") : "**/" + bare) + "/";
    alternatives.add(
        TOKEN
            .matcher(whole)
            .results()
            .map(MatchResult::group)
            .flatMap(Glob::bySingleUnits)
            .toList());
  }

  /** A character beyond the first 65,536 takes two places in a path. */
  private static Stream<String> bySingleUnits(String token) {
    return Character.isSurrogate(token.charAt(0))
        ? token.chars().mapToObj(Character::toString)
        : Stream.of(token);
  }

  /** Follows the set of places in the path that the tokens so far can reach. */
  private static boolean matches(List<String> tokens, String path) {
    var places = new BitSet();
    places.set(0);
    for (String token : tokens) {
      var next = new BitSet();
      boolean running = false;
      for (int at = 0; at <= path.length(); at++) {
        boolean afterSlash = at > 0 && path.charAt(at - 1) == '/';
        running = places.get(at) || (running && !(afterSlash && token.equals("*")));
        next.set(
            at,
            switch (token) {
              case "*", "**" -> running;
              case "**/" -> places.get(at) || (running && afterSlash);
              default -> at > 0 && places.get(at - 1) && takes(token, path.charAt(at - 1));
            });
      }
      places = next;
    }
    return !places.isEmpty();
  }

  private static boolean takes(String token, char character) {
    if (token.length() < 3) {
      return token.charAt(0) == character || (token.equals("?") && character != '/');
    }
    boolean negated = "!^".indexOf(token.charAt(1)) >= 0;
    boolean listed = false;
    for (int at = negated ? 2 : 1, end = token.length() - 1; at < end; at++) {
      char least = token.charAt(at);
      at += at + 2 < end && token.charAt(at + 1) == '-' ? 2 : 0;
      listed |= character >= least && character <= token.charAt(at);
    }
    return character != '/' && listed != negated;
  }

  private static String fold(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }
}
