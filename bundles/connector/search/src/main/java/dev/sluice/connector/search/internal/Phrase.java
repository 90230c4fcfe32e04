package dev.sluice.connector.search.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Terms that a text must have in a row.
 *
 * @param prefix whether the last term need only begin a word
 */
record Phrase(List<String> terms, boolean prefix) {
  private static final Pattern WRITTEN = Pattern.compile("(?U)\"([^\"]*)\"|([^\\s\"]+)");

  /** What a person typed. Quotes make a phrase, and a final * a prefix. */
  static List<Phrase> parse(String query) {
    return WRITTEN
        .matcher(query)
        .results()
        .map(Phrase::of)
        .filter(phrase -> !phrase.terms().isEmpty())
        .toList();
  }

  private static Phrase of(MatchResult written) {
    var terms = new ArrayList<String>();
    new Words(written.group()).forEachRemaining(word -> terms.add(word.term()));
    return new Phrase(terms, written.group().endsWith("*"));
  }

  /** In the query language of FTS5. No term holds a quote. */
  String toMatch() {
    return '"' + String.join(" ", terms) + '"' + (prefix ? "*" : "");
  }

  /** Whether the last of these words are this phrase. */
  boolean ends(List<Words.Word> words) {
    int first = words.size() - terms.size();
    for (int i = 0; first >= 0 && i < terms.size(); i++) {
      String term = words.get(first + i).term();
      boolean open = prefix && i == terms.size() - 1;
      if (!(open ? term.startsWith(terms.get(i)) : term.equals(terms.get(i)))) {
        return false;
      }
    }
    return first >= 0;
  }
}
