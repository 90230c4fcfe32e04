package dev.sluice.runtime.platform;

import dev.sluice.api.plugin.Home;
import java.io.IOException;
import org.osgi.framework.BundleContext;

/** A running framework in which no bundle is active yet. */
public interface Host extends AutoCloseable {

  /** Gives the framework for one command. */
  interface Starter {
    Host start(Home home, Catalog catalog) throws IOException;
  }

  BundleContext context();

  /** Stops every bundle. */
  @Override
  void close();
}
