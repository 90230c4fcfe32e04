package dev.sluice.runtime.platform;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.gateway.Gateway;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;

/**
 * Swaps bundles without a gap: the new one starts beside the old, which then drains and goes.
 * Nothing is ever refreshed, so no other bundle is disturbed. One thread calls it at a time.
 */
final class Deployer {
  private static final Logger LOG = System.getLogger(Deployer.class.getName());
  private static final String LOCATION = "deploy:";

  /** Of the built-in bundles, those that are plug-ins. The rest change only with a restart. */
  private static final Pattern REPLACEABLE =
      Pattern.compile("dev\\.sluice\\.(?!api$|engine$|ops\\.|runtime$).*");

  private final BundleContext context;
  private final Runnable startBuiltIns;
  private final Map<Path, Bundle> active = new HashMap<>();

  /** Installed, but not yet able to start. Another jar may bring what they lack. */
  private final Map<Path, Bundle> pending = new LinkedHashMap<>();

  /** Jars whose place a newer one with the same symbolic name has taken. */
  private final Map<Path, String> shadowed = new LinkedHashMap<>();

  private CompletableFuture<?> leaving = completedFuture(null);
  private long installs;

  Deployer(BundleContext context, Runnable startBuiltIns) {
    this.context = context;
    this.startBuiltIns = startBuiltIns;
    context.registerService(ResolverHookFactory.class, triggers -> new OwnPackages(), null);
  }

  /** Completes once all that has been replaced so far has stopped. */
  CompletableFuture<?> settled() {
    return leaving;
  }

  /** Starts before it stops, so that renaming a jar leaves no gap either. */
  void update(List<Path> changed, List<Path> removed) {
    startBuiltIns.run();
    for (Path jar : Stream.concat(changed.stream(), removed.stream()).toList()) {
      shadowed.remove(jar);
      Optional.ofNullable(pending.remove(jar)).ifPresent(this::dismiss);
      gateway(gateway -> gateway.clearWarning(jar.toString()));
    }
    changed.forEach(this::install);
    startPending();
    removed.forEach(this::remove);
  }

  private void install(Path jar) {
    try (InputStream in = Files.newInputStream(jar)) {
      String name = PluginJar.symbolicName(jar);
      if (!REPLACEABLE.matcher(name).matches()
          && (name.startsWith("dev.sluice.") || builtIn(name).isPresent())) {
        throw new IOException(name + " is part of the platform, which changes only with a restart");
      }
      pending.put(jar, context.installBundle(LOCATION + ++installs + "/" + jar.getFileName(), in));
    } catch (IOException | BundleException | RuntimeException e) {
      refuse(jar, e);
    }
  }

  private void startPending() {
    for (Path jar : List.copyOf(pending.keySet())) {
      Bundle bundle = requireNonNull(pending.get(jar));
      try {
        start(bundle);
        pending.remove(jar);
        takeOver(jar, bundle);
      } catch (BundleException | RuntimeException e) {
        refuse(jar, e);
      }
    }
  }

  private void start(Bundle bundle) throws BundleException {
    if (bundle.getHeaders().get(Constants.FRAGMENT_HOST) != null) {
      return;
    }
    try (var errors = ComponentErrors.catching()) {
      bundle.start(Bundle.START_TRANSIENT);
      if (!servicesOf(bundle).stream().allMatch(this::works)) {
        bundle.stop(Bundle.STOP_TRANSIENT);
        throw new BundleException("a component of it failed to start: " + errors.explain());
      }
    }
    boolean promises = bundle.getHeaders().get("Service-Component") != null;
    if (promises
        && servicesOf(bundle).isEmpty()
        && namesakes(bundle).anyMatch(old -> !servicesOf(old).isEmpty())) {
      bundle.stop(Bundle.STOP_TRANSIENT);
      throw new BundleException("it offers no service, unlike the version that it would replace");
    }
  }

  private boolean works(ServiceReference<?> service) {
    boolean made = context.getService(service) != null;
    context.ungetService(service);
    return made;
  }

  private void takeOver(Path jar, Bundle bundle) {
    String name = bundle.getSymbolicName();
    Bundle former = active.remove(jar);
    for (Map.Entry<Path, Bundle> other : Map.copyOf(active).entrySet()) {
      if (other.getValue().getSymbolicName().equals(name)) {
        active.remove(other.getKey());
        shadowed.put(other.getKey(), name);
        dismiss(other.getValue());
      }
    }
    active.put(jar, bundle);
    builtIn(name).ifPresent(this::dismiss);
    if (former != null) {
      replaceWithPredecessor(former);
    }
    gateway(gateway -> gateway.clearWarning(jar.toString()));
    LOG.log(
        Level.INFO, "deployed %s (%s %s)".formatted(jar.getFileName(), name, bundle.getVersion()));
  }

  private void remove(Path jar) {
    shadowed.remove(jar);
    Bundle bundle = active.remove(jar);
    if (bundle != null) {
      replaceWithPredecessor(bundle);
      LOG.log(Level.INFO, "removed " + jar.getFileName());
    }
  }

  /** Brings back the older jar or the built-in bundle of the same name, unless another serves. */
  private void replaceWithPredecessor(Bundle going) {
    String name = going.getSymbolicName();
    if (active.values().stream().noneMatch(other -> other.getSymbolicName().equals(name))) {
      Optional<Path> older =
          shadowed.keySet().stream()
              .filter(jar -> name.equals(shadowed.get(jar)) && Files.exists(jar))
              .reduce((first, last) -> last);
      if (older.isPresent()) {
        shadowed.remove(older.get());
        install(older.get());
        startPending();
      } else {
        builtIn(name).ifPresent(this::restore);
      }
    }
    dismiss(going);
  }

  private void restore(Bundle builtIn) {
    leaving.join();
    try {
      builtIn.start(Bundle.START_TRANSIENT);
    } catch (BundleException e) {
      LOG.log(Level.WARNING, "cannot bring back " + builtIn.getSymbolicName(), e);
    }
  }

  /** On another thread, since a bundle stops only when its streams have ended. */
  private void dismiss(Bundle bundle) {
    Callable<Bundle> stop =
        () -> {
          if (bundle.getLocation().startsWith(LOCATION)) {
            bundle.uninstall();
          } else {
            bundle.stop(Bundle.STOP_TRANSIENT);
          }
          return bundle;
        };
    CompletableFuture<?> stopped =
        Async.blocking(stop)
            .exceptionally(
                failure -> {
                  LOG.log(Level.DEBUG, "cannot stop " + bundle, failure);
                  return bundle;
                });
    leaving = CompletableFuture.allOf(leaving, stopped);
  }

  private Optional<Bundle> builtIn(String name) {
    return Stream.of(context.getBundles())
        .filter(b -> name.equals(b.getSymbolicName()) && !b.getLocation().startsWith(LOCATION))
        .findAny();
  }

  private Stream<Bundle> namesakes(Bundle bundle) {
    return Stream.concat(active.values().stream(), builtIn(bundle.getSymbolicName()).stream())
        .filter(other -> other.getSymbolicName().equals(bundle.getSymbolicName()));
  }

  private static List<ServiceReference<?>> servicesOf(Bundle bundle) {
    ServiceReference<?>[] services = bundle.getRegisteredServices();
    return services == null ? List.of() : List.of(services);
  }

  private void refuse(Path jar, Exception failure) {
    String reason =
        StreamException.describe(failure)
            .replaceFirst(
                "(?s)Unable to resolve.*?osgi\\.wiring\\.package=([\\w.]+).*",
                "it needs the package $1, which no bundle offers in a version that fits");
    String message = jar + " was not deployed: " + reason;
    LOG.log(Level.WARNING, message);
    gateway(gateway -> gateway.warn(jar.toString(), message));
  }

  private void gateway(Consumer<Gateway> use) {
    Optional.ofNullable(context.getServiceReference(Gateway.class))
        .map(context::getService)
        .ifPresent(use);
  }
}
