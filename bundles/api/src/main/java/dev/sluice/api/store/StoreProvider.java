package dev.sluice.api.store;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.MissingPluginException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import java.io.IOException;
import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** Opens the stores of one URI scheme. */
@ConsumerType
public interface StoreProvider {
  /** The embedded store in the home's data folder. */
  String DEFAULT = "sqlite:";

  /** In lower case. */
  String scheme();

  /**
   * Opens a space, which the caller closes. May block.
   *
   * @param space a lower-case word, such as {@code pimp}, that keeps its keys apart from others
   */
  Store open(Endpoint location, String space) throws IOException;

  /**
   * The provider for a location.
   *
   * @param providers the best last, as Declarative Services orders a list of references
   */
  static StoreProvider choose(List<StoreProvider> providers, Endpoint location) {
    List<String> schemes = providers.stream().map(StoreProvider::scheme).toList();
    int best = schemes.lastIndexOf(location.scheme());
    if (best < 0) {
      throw new MissingPluginException("store", location.scheme(), schemes);
    }
    return providers.get(best);
  }

  /** The location that an option names, which must be a URI. */
  static Endpoint locate(Options options, Option<String> store) {
    Endpoint location = Endpoint.parse(options.get(store), options.base());
    if (location.scheme().equals("file")) {
      throw new ConfigurationException(
          store.key() + " is a URI, such as sqlite:store.db", store.key());
    }
    return location;
  }
}
