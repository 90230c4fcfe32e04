package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.concurrent.CompletableFuture;

/** Remembers the nonces of registrations for as long as they could be replayed. */
@FunctionalInterface
public interface Nonces {
  int MAX_IN_MEMORY = 200_000;
  long MAX_STORED_BYTES = 64 << 20;

  /** Records a nonce, unless it is known or there is no room. None is forgotten early. */
  CompletableFuture<Store.Outcome> claim(String nonce, long now, long until);

  static Nonces in(Store store) {
    byte[] version = {1};
    return (nonce, now, until) -> {
      String key = "nonce/" + nonce;
      return store.commit(
          new Batch()
              .expectAbsent(key)
              .put(key, version, Instant.ofEpochMilli(until))
              .quota(MAX_STORED_BYTES));
    };
  }

  /** For one thread. */
  static Nonces inMemory() {
    var known = new LinkedHashMap<String, Long>();
    return (nonce, now, until) -> {
      for (Iterator<Long> oldest = known.values().iterator();
          oldest.hasNext() && oldest.next() <= now; ) {
        oldest.remove();
      }
      if (known.size() >= MAX_IN_MEMORY) {
        return completedFuture(Store.Outcome.FULL);
      }
      return completedFuture(
          known.putIfAbsent(nonce, until) == null
              ? Store.Outcome.COMMITTED
              : Store.Outcome.CONFLICT);
    };
  }
}
