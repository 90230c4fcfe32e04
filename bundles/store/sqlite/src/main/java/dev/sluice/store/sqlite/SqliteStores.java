package dev.sluice.store.sqlite;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.store.sqlite.internal.SqliteStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Opens {@code sqlite:}, which is {@code store.db} in the home's data, and {@code sqlite:FILE}. */
@Component(property = "service.ranking:Integer=-1")
public final class SqliteStores implements StoreProvider {
  private final Home home;

  @Activate
  public SqliteStores(@Reference Home home) {
    this.home = home;
  }

  @Override
  public String scheme() {
    return "sqlite";
  }

  @Override
  public Store open(Endpoint location, String space) throws IOException {
    if (!location.authority().orElse("").isEmpty() || !location.query().isEmpty()) {
      throw new ConfigurationException(
          "write the embedded store as sqlite: or sqlite:FILE, with no host or options", "store");
    }
    Path file =
        location.path().isEmpty()
            ? home.data().resolve("store.db")
            : location.base().resolve(location.path());
    return SqliteStore.open(file.toAbsolutePath(), space, Clock.systemUTC());
  }
}
