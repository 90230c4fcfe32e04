package dev.sluice.api.crypto;

import dev.sluice.api.plugin.MissingPluginException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Picks each algorithm from the best provider that is present when it is asked for. */
public final class Crypto {
  private final Supplier<List<CryptoProvider>> providers;

  /**
   * Follows providers that come and go.
   *
   * @param providers the best last, as Declarative Services orders a list of references
   */
  public Crypto(Supplier<List<CryptoProvider>> providers) {
    this.providers = providers;
  }

  /** Fixed providers, the best first. */
  public static Crypto of(CryptoProvider... bestFirst) {
    var bestLast = new ArrayList<>(List.of(bestFirst));
    Collections.reverse(bestLast);
    return new Crypto(() -> bestLast);
  }

  /** A new instance for one thread at a time. */
  public <T> T create(Algorithm<T> algorithm) {
    List<CryptoProvider> present = providers.get();
    for (int i = present.size() - 1; i >= 0; i--) {
      Optional<T> found = present.get(i).find(algorithm);
      if (found.isPresent()) {
        return found.get();
      }
    }
    throw new MissingPluginException("algorithm", algorithm.name(), List.of());
  }
}
