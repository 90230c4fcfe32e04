package dev.sluice.connector.search.internal;

import java.util.ArrayList;
import java.util.List;

/**
 * The stretch of a text that has the most of some phrases, as written and with those in brackets.
 */
final class Excerpt {
  private static final int WORDS = 16;
  private static final int MAX_MATCHES = 1000;

  /** A phrase that was found, from its first word to its last, counted from 0. */
  private record Match(Phrase phrase, int first, int last) {}

  private Excerpt() {}

  static String of(String text, List<Phrase> phrases) {
    List<Match> matches = find(text, phrases);
    List<Match> best = List.of();
    for (Match match : matches) {
      List<Match> near =
          matches.stream()
              .filter(other -> other.first() >= match.first())
              .filter(other -> other.equals(match) || other.last() < match.first() + WORDS)
              .toList();
      best = variety(near) > variety(best) ? near : best;
    }
    int first = best.stream().mapToInt(Match::first).min().orElse(0);
    int last = best.stream().mapToInt(Match::last).max().orElse(0);
    int from = Math.max(0, first - Math.max(0, WORDS - (last - first + 1)) / 2);
    return write(text, matches, from, Math.max(last, from + WORDS - 1));
  }

  private static long variety(List<Match> matches) {
    return matches.stream().map(Match::phrase).distinct().count();
  }

  private static List<Match> find(String text, List<Phrase> phrases) {
    int longest = phrases.stream().mapToInt(phrase -> phrase.terms().size()).max().orElse(1);
    var matches = new ArrayList<Match>();
    var recent = new ArrayList<Words.Word>();
    var words = new Words(text);
    for (int n = 0; words.hasNext() && matches.size() < MAX_MATCHES; n++) {
      if (recent.size() == longest) {
        recent.remove(0);
      }
      recent.add(words.next());
      for (Phrase phrase : phrases) {
        if (phrase.ends(recent)) {
          matches.add(new Match(phrase, n - phrase.terms().size() + 1, n));
        }
      }
    }
    return matches;
  }

  private static String write(String text, List<Match> matches, int from, int to) {
    var out = new StringBuilder(from > 0 ? "..." : "");
    var words = new Words(text);
    int written = 0;
    boolean open = false;
    for (int n = 0; n <= to && words.hasNext(); n++) {
      Words.Word word = words.next();
      if (n >= from) {
        out.append(text, n == from && from > 0 ? word.start() : written, word.start());
        if (!open && covers(matches, n, n)) {
          out.append('[');
          open = true;
        }
        out.append(text, word.start(), word.end());
        if (open && (n == to || !covers(matches, n, n + 1))) {
          out.append(']');
          open = false;
        }
      }
      written = word.end();
    }
    return out.append(words.hasNext() ? "..." : text.substring(written)).toString();
  }

  private static boolean covers(List<Match> matches, int first, int last) {
    return matches.stream().anyMatch(match -> match.first() <= first && last <= match.last());
  }
}
