package dev.sluice.engine.internal;

import dev.sluice.api.plugin.Plugin;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.engine.internal.plugin.Registry;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Makes a service leave before the rest of its protocol, in whatever order the framework takes them
 * away. Peers then hear that it is going, and never that their route does not exist.
 */
final class Listeners {
  private final Registry<ServiceProvider> registry;
  private final Map<ServiceProvider, Integer> rankings = new ConcurrentHashMap<>();
  private final Set<ServiceProvider> suspended = ConcurrentHashMap.newKeySet();

  Listeners(Registry<ServiceProvider> registry) {
    this.registry = registry;
  }

  void add(ServiceProvider provider, int ranking) {
    rankings.put(provider, ranking);
    registry.add(provider, provider.name(), ranking);
  }

  void remove(ServiceProvider provider) {
    rankings.remove(provider);
    if (!suspended.remove(provider)) {
      registry.remove(provider);
    }
  }

  /** Blocks while the services that belong with a departing plug-in drain. */
  void suspendFor(Object companion) {
    for (ServiceProvider provider : rankings.keySet()) {
      if (belongTogether(provider, companion) && suspended.add(provider)) {
        registry.remove(provider);
      }
    }
  }

  void resumeFor(Object companion) {
    rankings.forEach(
        (provider, ranking) -> {
          if (belongTogether(provider, companion) && suspended.remove(provider)) {
            registry.add(provider, provider.name(), ranking);
          }
        });
  }

  private static boolean belongTogether(ServiceProvider provider, Object companion) {
    return Objects.equals(
            provider.getClass().getClassLoader(), companion.getClass().getClassLoader())
        && (!(companion instanceof Plugin named) || named.name().equals(provider.name()));
  }
}
