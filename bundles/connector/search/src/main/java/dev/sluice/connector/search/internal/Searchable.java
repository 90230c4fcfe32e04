package dev.sluice.connector.search.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An index that can be asked. Each list has the best first. Calls block. */
interface Searchable {
  /**
   * An entry that was found.
   *
   * @param page the same text for all entries of one page, or of one document that has none
   */
  record Found(String id, String page, double score) {
    Found scored(double anew) {
      return new Found(id, page, anew);
    }
  }

  /** The entries that have all the words. Quotes make a phrase, and a final * a prefix. */
  List<Found> allWords(String query, int limit);

  List<Found> anyWord(Question question, int limit);

  /** Nothing if it has no vectors. */
  Optional<Model> model();

  List<Found> nearest(float[] vector, int limit);

  /** Those of the entries that have one, at any length. */
  Map<String, float[]> vectors(List<String> ids);

  /** Nothing if the entry has just gone. */
  Optional<Text> text(String id);
}
