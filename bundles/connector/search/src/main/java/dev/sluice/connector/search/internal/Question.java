package dev.sluice.connector.search.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** What a person has asked in their own words, and the ranking of the answers. */
record Question(String text) {
  /** How many entries each ranking gives at least. */
  private static final int DEPTH = 200;

  /** The usual constant of reciprocal rank fusion. */
  private static final int SMOOTHING = 60;

  private static final int FEEDBACK_ENTRIES = 5;
  private static final double FEEDBACK_WEIGHT = 0.5;
  private static final double REPEAT_WEIGHT = 0.75;
  private static final int MAX_TERMS = 64;

  /** English words that say nothing of a subject, and that would make a search read every entry. */
  private static final Set<String> COMMON =
      Set.of(
          ("a about an and any are as at be been but by can could did do does for from had has have"
                  + " how i if in is it its me my of on or our should so than that the their there"
                  + " these they this to was we were what when where which who why will with would"
                  + " you your")
              .split(" ", -1));

  /** The words to look for, folded. */
  List<String> terms() {
    var all = new LinkedHashSet<String>();
    new Words(text).forEachRemaining(word -> all.add(word.term()));
    List<String> telling = all.stream().filter(term -> !COMMON.contains(term)).toList();
    return (telling.isEmpty() ? all : telling).stream().limit(MAX_TERMS).toList();
  }

  /** The words are looked up while the model loads. */
  List<Searchable.Found> ask(
      Searchable index, Function<Model, CompletableFuture<float[]>> embedder, int limit) {
    int depth = Math.max(DEPTH, limit);
    Optional<CompletableFuture<float[]>> vector = index.model().map(embedder);
    List<Searchable.Found> byWords = index.anyWord(this, depth);
    List<Searchable.Found> fused = fuse(List.of(byWords));
    if (vector.isPresent()) {
      float[] meaning = Async.await(vector.get());
      fused = fuse(List.of(byWords, index.nearest(meaning, depth)));
      fused = fuse(List.of(byWords, refined(index, meaning, fused, depth)));
    }
    return spread(fused).stream().limit(limit).toList();
  }

  /**
   * Ranks by meaning once more, after moving the question towards its best answers, as Rocchio's
   * feedback does. A question is short, and they say more fully what it is about.
   */
  private static List<Searchable.Found> refined(
      Searchable index, float[] question, List<Searchable.Found> candidates, int depth) {
    Map<String, float[]> vectors =
        index.vectors(candidates.stream().map(Searchable.Found::id).toList());
    List<Searchable.Found> known =
        candidates.stream().filter(found -> vectors.containsKey(found.id())).toList();
    var answers = new float[question.length];
    for (int rank = 1; rank <= Math.min(FEEDBACK_ENTRIES, known.size()); rank++) {
      Vectors.addUnit(
          answers, requireNonNull(vectors.get(known.get(rank - 1).id())), 1 / Math.sqrt(rank));
    }
    var moved = new float[question.length];
    Vectors.addUnit(moved, question, 1);
    Vectors.addUnit(moved, answers, FEEDBACK_WEIGHT);
    byte[] wanted = Vectors.pack(moved);
    return bestFirst(
            known.stream()
                .map(
                    found ->
                        found.scored(
                            Vectors.similarity(
                                wanted, Vectors.pack(requireNonNull(vectors.get(found.id()))))))
                .toList())
        .stream()
        .limit(depth)
        .toList();
  }

  private static List<Searchable.Found> fuse(List<List<Searchable.Found>> rankings) {
    var fused = new LinkedHashMap<String, Searchable.Found>();
    for (List<Searchable.Found> ranking : rankings) {
      int rank = 0;
      for (Searchable.Found found : ranking) {
        fused.merge(
            found.id(),
            found.scored(1.0 / (SMOOTHING + ++rank)),
            (one, other) -> one.scored(one.score() + other.score()));
      }
    }
    return bestFirst(fused.values());
  }

  /** Keeps the passages of one page from crowding out all others. */
  private static List<Searchable.Found> spread(List<Searchable.Found> ranking) {
    var pages = new HashSet<String>();
    var spread = new ArrayList<Searchable.Found>();
    for (Searchable.Found found : ranking) {
      spread.add(pages.add(found.page()) ? found : found.scored(REPEAT_WEIGHT * found.score()));
    }
    return bestFirst(spread);
  }

  private static List<Searchable.Found> bestFirst(Collection<Searchable.Found> all) {
    return all.stream()
        .sorted(Comparator.comparingDouble(Searchable.Found::score).reversed())
        .toList();
  }
}
