package dev.sluice.itests.support;

import dev.sluice.api.plugin.Home;
import dev.sluice.runtime.platform.Catalog;
import dev.sluice.runtime.platform.FelixHost;
import dev.sluice.runtime.platform.Host;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleException;
import org.osgi.framework.SynchronousBundleListener;

/**
 * One Felix for one command after another. Each starts the bundles that it names, and all of them
 * stop when it ends. They stay resolved, so their classes are loaded and compiled once.
 */
final class KeptFramework implements Host.Starter {
  private final Home storage;
  private final Deque<Bundle> started = new ConcurrentLinkedDeque<>();
  private @Nullable FelixHost felix;

  KeptFramework(Path storage) {
    this.storage = new Home(storage);
  }

  @Override
  public Host start(Home home, Catalog catalog) throws IOException {
    // The framework has no such property, so its bundles get this one.
    System.setProperty(Home.PROPERTY, home.folder().toString());
    FelixHost running = felix == null ? launch(catalog) : felix;
    felix = running;
    return new Host() {
      @Override
      public BundleContext context() {
        return running.context();
      }

      @Override
      public void close() {
        if (Stream.of(context().getBundles()).anyMatch(KeptFramework::isDeployed)) {
          felix = null;
          running.close();
        } else {
          stopBundles();
        }
      }
    };
  }

  private FelixHost launch(Catalog catalog) throws IOException {
    var launched = new FelixHost(storage, catalog, Map.of());
    started.clear();
    SynchronousBundleListener listener =
        event -> {
          if (event.getType() == BundleEvent.STARTING) {
            started.push(event.getBundle());
          }
        };
    launched.context().addBundleListener(listener);
    return launched;
  }

  private void stopBundles() {
    try {
      for (Bundle last = started.poll(); last != null; last = started.poll()) {
        last.stop(Bundle.STOP_TRANSIENT);
      }
    } catch (BundleException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean isDeployed(Bundle bundle) {
    return bundle.getLocation().startsWith("deploy:");
  }
}
