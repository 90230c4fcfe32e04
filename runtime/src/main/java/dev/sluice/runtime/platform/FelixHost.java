package dev.sluice.runtime.platform;

import dev.sluice.api.plugin.Home;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.felix.framework.Felix;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;

/** A Felix that starts empty, and leaves nothing in the home. */
public final class FelixHost implements Host {
  private final BundleCache cache;
  private final Felix felix;

  public FelixHost(Home home, Catalog catalog) throws IOException {
    this(home, catalog, Map.of(Home.PROPERTY, home.folder().toString()));
  }

  /** Keeps its files in that home, but tells its bundles only what is {@code given}. */
  public FelixHost(Home home, Catalog catalog, Map<String, String> given) throws IOException {
    this.cache = new BundleCache(home);
    var properties = new HashMap<>(given);
    properties.put(Constants.FRAMEWORK_STORAGE, cache.folder().toString());
    properties.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, catalog.systemPackages());
    // A deployed bundle starts beside the one that it replaces, whatever their versions.
    properties.put(Constants.FRAMEWORK_BSNVERSION, Constants.FRAMEWORK_BSNVERSION_MULTIPLE);
    // Entries may hold secrets, and the gateway file brings them back anyway.
    properties.put("felix.cm.pm", "memory");
    properties.put("felix.cache.locking", "false");
    properties.put("felix.service.urlhandlers", "false");
    properties.put("felix.log.level", "0");
    if (System.getProperty("os.name").startsWith("Mac")
        && System.getProperty("os.arch").equals("aarch64")) {
      // Netty's fragment for Apple Silicon spells the processor its own way.
      properties.put(Constants.FRAMEWORK_PROCESSOR, "aarch_64");
    }
    this.felix = new Felix(properties);
    try {
      felix.start();
    } catch (BundleException e) {
      throw new IOException("Felix did not start: " + e.getMessage(), e);
    }
  }

  @Override
  public BundleContext context() {
    return felix.getBundleContext();
  }

  @Override
  public void close() {
    try (cache) {
      felix.stop();
      felix.waitForStop(Duration.ofSeconds(40).toMillis());
    } catch (BundleException e) {
      throw new IllegalStateException("Felix did not stop", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
