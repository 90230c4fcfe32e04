package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.Store.Outcome;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What holds for every store. */
public abstract class StoreContract {
  private static final byte[] ONE = {1};
  private static final byte[] TWO = {2, 2};

  protected StoreContract() {}

  /** Opens a space, which the suite closes. It is empty the first time in each test. */
  protected abstract Store open(String space) throws Exception;

  @Test
  void committedValuesOutliveTheHandleAndStayInTheirSpace() throws Exception {
    try (Store store = open("first")) {
      assertThat(commit(store, new Batch().put("a", ONE, Batch.NEVER)))
          .isEqualTo(Outcome.COMMITTED);
    }
    try (Store again = open("first");
        Store other = open("second")) {
      assertThat(Checks.get(again.get("a"))).contains(ONE);
      assertThat(Checks.get(other.get("a"))).isEmpty();
    }
  }

  @Test
  void batchThatConflictsOrOverflowsChangesNothing() throws Exception {
    try (Store store = open("first")) {
      commit(store, new Batch().put("a", ONE, Batch.NEVER));
      assertThat(commit(store, new Batch().delete("a").expect("a", TWO)))
          .isEqualTo(Outcome.CONFLICT);
      assertThat(commit(store, new Batch().delete("a").expectAbsent("a")))
          .isEqualTo(Outcome.CONFLICT);
      Batch big = new Batch().delete("a").put("b", new byte[2000], Batch.NEVER).quota(1000);
      assertThat(commit(store, big)).isEqualTo(Outcome.FULL);
      assertThat(keys(store, "")).containsExactly("a");
    }
  }

  @Test
  void exactlyOneOfManyTakersSucceeds() throws Exception {
    try (Store one = open("first");
        Store two = open("first")) {
      commit(one, new Batch().put("a", ONE, Batch.NEVER));
      List<CompletableFuture<Outcome>> takers =
          IntStream.range(0, 20)
              .mapToObj(
                  i -> (i % 2 == 0 ? one : two).commit(new Batch().expect("a", ONE).delete("a")))
              .toList();
      assertThat(takers.stream().map(Checks::get)).containsOnlyOnce(Outcome.COMMITTED);
    }
  }

  @Test
  void expiredValueIsAbsent() throws Exception {
    try (Store store = open("first")) {
      commit(store, new Batch().put("a", ONE, Instant.now().minusSeconds(1)));
      assertThat(Checks.get(store.get("a"))).isEmpty();
      assertThat(keys(store, "")).isEmpty();
      assertThat(commit(store, new Batch().expectAbsent("a"))).isEqualTo(Outcome.COMMITTED);
    }
  }

  @Test
  void prefixesAreLiteralAndPagesComeInOrder() throws Exception {
    try (Store store = open("first")) {
      var batch = new Batch();
      Stream.of("p%/b", "p%/B", "px/a", "p%/a", "q")
          .forEach(key -> batch.put(key, TWO, Batch.NEVER));
      commit(store, batch);
      assertThat(keys(store, "p%/")).containsExactly("p%/B", "p%/a", "p%/b");
      commit(store, new Batch().deleteAll("p%/"));
      assertThat(keys(store, "")).containsExactly("px/a", "q");
    }
  }

  @Test
  void closedStoreFailsItsCalls() throws Exception {
    Store store = open("first");
    store.close();
    Checks.assertFails(store.get("a"), "a read");
  }

  private static Outcome commit(Store store, Batch batch) {
    return Checks.get(store.commit(batch));
  }

  /** In pages so small that each holds only its first entry. */
  private static List<String> keys(Store store, String prefix) {
    var keys = new ArrayList<String>();
    for (Optional<String> from = Optional.of(prefix); from.isPresent(); ) {
      Store.Page page = Checks.get(store.list(prefix, from.get(), 10, 1));
      assertThat(page.entries()).hasSizeLessThan(2);
      page.entries().forEach(entry -> keys.add(entry.key()));
      from = page.next();
    }
    return keys;
  }
}
