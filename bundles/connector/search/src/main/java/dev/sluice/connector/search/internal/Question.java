package dev.sluice.connector.search.internal;

import dev.sluice.api.stream.Async;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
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
    var rankings = new ArrayList<List<Searchable.Found>>();
    rankings.add(index.anyWord(this, depth));
    vector.ifPresent(later -> rankings.add(index.nearest(Async.await(later), depth)));
    return fuse(rankings).stream().limit(limit).toList();
  }

  static List<Searchable.Found> fuse(List<List<Searchable.Found>> rankings) {
    var fused = new LinkedHashMap<String, Searchable.Found>();
    for (List<Searchable.Found> ranking : rankings) {
      int rank = 0;
      for (Searchable.Found found : ranking) {
        fused.merge(
            found.id(),
            new Searchable.Found(found.id(), found.page(), 1.0 / (SMOOTHING + ++rank)),
            (one, other) ->
                new Searchable.Found(one.id(), one.page(), one.score() + other.score()));
      }
    }
    return fused.values().stream()
        .sorted(Comparator.comparingDouble(Searchable.Found::score).reversed())
        .toList();
  }
}
