package dev.sluice.runtime.platform;

import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Plugin;
import dev.sluice.api.route.Engine;
import dev.sluice.runtime.platform.Catalog.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/**
 * A running framework, which starts empty and takes on bundles as a command asks for what they
 * offer.
 */
public final class Platform implements AutoCloseable {

  /** The service property that names a command: a picocli class, registered as a Callable. */
  static final String COMMAND = "sluice.command";

  /**
   * A command's property: {@code all} starts every bundle, and {@code live} also watches deploy/.
   */
  private static final String BUNDLES = "sluice.bundles";

  private final Catalog catalog;
  private final Home home;
  private final DeployFolder deployFolder;
  private final Host host;
  private final Set<String> installed = new HashSet<>();

  public Platform(Home home, Catalog catalog) throws IOException {
    this(home, catalog, new FelixHost(home, catalog));
  }

  public Platform(Home home, Catalog catalog, Host host) {
    this.catalog = catalog;
    this.home = home;
    this.host = host;
    this.deployFolder =
        new DeployFolder(home.deploy(), new Deployer(context(), this::startPlugins));
  }

  /** Starts the jars in the home's {@code deploy/}. */
  public void deploy() throws IOException {
    Files.createDirectories(home.deploy());
    deployFolder.load();
  }

  /** The same, and follows the folder from now on. */
  public void watchDeployFolder() throws IOException {
    deploy();
    deployFolder.watch();
  }

  public BundleContext context() {
    return host.context();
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

  /**
   * The best service of a type, once the bundles that offer one have been started. The engine comes
   * with what is in {@code deploy/}.
   */
  public <T> T service(Class<T> type) throws IOException {
    require(Kind.TYPE, type.getName()::equals);
    if (type == Engine.class) {
      deploy();
    }
    ServiceReference<T> reference = context().getServiceReference(type);
    return started(
        reference == null ? null : context().getService(reference), type.getSimpleName());
  }

  /** The plug-ins of a kind that serve under matching names, with those in {@code deploy/}. */
  public List<Plugin> plugins(Kind kind, Predicate<String> name) throws IOException {
    catalog.all(kind).stream().filter(e -> name.test(e.name())).forEach(e -> start(e.jars()));
    deploy();
    var best = new TreeMap<String, Plugin>();
    Stream.of(context().getBundles())
        .flatMap(bundle -> Stream.ofNullable(bundle.getRegisteredServices()).flatMap(Stream::of))
        .filter(
            service ->
                Stream.of((String[]) service.getProperty(Constants.OBJECTCLASS))
                    .map(Kind::of)
                    .anyMatch(kind::equals))
        .sorted(
            Comparator.<ServiceReference<?>>comparingInt(Platform::ranking)
                .thenComparing(service -> (Long) service.getProperty(Constants.SERVICE_ID)))
        .map(service -> (Plugin) context().getService(service))
        .filter(plugin -> plugin != null && name.test(plugin.name()))
        .forEach(plugin -> best.put(plugin.name(), plugin));
    return List.copyOf(best.values());
  }

  private static int ranking(ServiceReference<?> service) {
    return service.getProperty(Constants.SERVICE_RANKING) instanceof Integer ranking ? ranking : 0;
  }

  /**
   * A command that a bundle contributes, with the bundles that it asks for.
   *
   * @param ifLasting told first if the command keeps running
   */
  public Object command(String name, Runnable ifLasting)
      throws IOException, InvalidSyntaxException {
    require(Kind.COMMAND, name::equals);
    ServiceReference<?>[] found =
        context().getServiceReferences((String) null, "(" + COMMAND + "=" + name + ")");
    ServiceReference<?> command = started(found == null ? null : found[0], name);
    if (command.getProperty(BUNDLES) instanceof String wish) {
      start(
          Installation.current().jars("bundles").stream()
              .map(jar -> String.valueOf(jar.getFileName()))
              .toList());
      if (wish.equals("live")) {
        ifLasting.run();
        watchDeployFolder();
      } else {
        deploy();
      }
    }
    return started(context().getService(command), name);
  }

  /** A deployed bundle may use or replace any plug-in, so all of them start before it. */
  private void startPlugins() {
    start(
        catalog.entries().stream()
            .map(Catalog.Entry::jars)
            .filter(jars -> jars.stream().noneMatch(jar -> jar.startsWith("sluice-ops-")))
            .flatMap(List::stream)
            .toList());
  }

  /** Installs all of the jars before it starts any, so that they resolve together. */
  synchronized void start(List<String> jars) {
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
    deployFolder.close();
    host.close();
  }

  private static <T> T started(@Nullable T service, String name) {
    if (service == null) {
      throw new IllegalStateException(name + " did not start; the messages above may say why");
    }
    return service;
  }
}
