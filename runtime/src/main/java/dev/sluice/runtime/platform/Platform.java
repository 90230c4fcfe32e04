package dev.sluice.runtime.platform;

import dev.sluice.api.plugin.Home;
import dev.sluice.runtime.platform.Catalog.Kind;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.felix.framework.Felix;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/**
 * A running Felix, which starts empty and takes on bundles as a command asks for what they offer.
 */
public final class Platform implements AutoCloseable {

  /** The service property that names a command: a picocli class, registered as a Callable. */
  static final String COMMAND = "sluice.command";

  private final Catalog catalog;
  private final BundleCache cache;
  private final Felix felix;
  private final Set<String> installed = new HashSet<>();

  public Platform(Home home, Catalog catalog) throws IOException {
    this.catalog = catalog;
    this.cache = new BundleCache(home);
    var properties = new HashMap<String, String>();
    properties.put(Home.PROPERTY, home.folder().toString());
    properties.put(Constants.FRAMEWORK_STORAGE, cache.folder().toString());
    properties.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, catalog.systemPackages());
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

  public BundleContext context() {
    return felix.getBundleContext();
  }

  /**
   * Starts the bundles that offer something of a kind under a matching name. If there is none, it
   * starts all of that kind, so that the error can suggest one.
   */
  public void require(Kind kind, Predicate<String> name) {
    List<Catalog.Entry> all = catalog.all(kind);
    List<Catalog.Entry> matching = all.stream().filter(e -> name.test(e.name())).toList();
    start((matching.isEmpty() ? all : matching).stream().flatMap(e -> e.jars().stream()).toList());
  }

  /** The best service of a type, once the bundles that offer one have been started. */
  public <T> T service(Class<T> type) {
    require(Kind.TYPE, type.getName()::equals);
    ServiceReference<T> reference = context().getServiceReference(type);
    return started(
        reference == null ? null : context().getService(reference), type.getSimpleName());
  }

  /** A command that a bundle contributes. */
  public Object command(String name) throws InvalidSyntaxException {
    require(Kind.COMMAND, name::equals);
    ServiceReference<?>[] found =
        context().getServiceReferences((String) null, "(" + COMMAND + "=" + name + ")");
    return started(found == null ? null : context().getService(found[0]), name);
  }

  /** Installs all of the jars before it starts any, so that they resolve together. */
  void start(List<String> jars) {
    var installation = Installation.current();
    var added = new ArrayList<Bundle>();
    String current = "";
    try {
      for (String jar : jars) {
        current = jar;
        if (installed.add(jar)) {
          added.add(context().installBundle("reference:" + installation.bundle(jar).toUri()));
        }
      }
      for (Bundle bundle : added) {
        current = bundle.getLocation();
        if (bundle.getHeaders().get(Constants.FRAGMENT_HOST) == null) {
          bundle.start(Bundle.START_TRANSIENT);
        }
      }
    } catch (BundleException e) {
      throw new IllegalStateException(current + " did not start: " + e.getMessage(), e);
    }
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

  private static <T> T started(@Nullable T service, String name) {
    if (service == null) {
      throw new IllegalStateException(name + " did not start; the messages above may say why");
    }
    return service;
  }
}
