package dev.sluice.runtime.platform;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.plugin.ServiceProvider;
import dev.sluice.api.route.Workers;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;

/** Finds all that a bundle needs: what it is wired to, its fragments, and the services it uses. */
final class BundleClosure {
  /** What a bundle needs of services: any of a type, or a codec by its format. */
  private static final List<String> SERVICES = List.of("osgi.service", Codec.FORMAT);

  /** Plug-ins, which a command asks for by name instead, or one service by a filter. */
  private static final List<Class<?>> ON_DEMAND =
      List.of(Step.class, Connector.class, ServiceProvider.class, Workers.class, Transform.class);

  private BundleClosure() {}

  /** The file names of the bundles and of all they need. */
  static List<String> jars(List<Bundle> roots, Bundle[] all) {
    var found = new TreeSet<Bundle>();
    roots.forEach(root -> visit(root, all, found));
    return found.stream()
        .map(Bundle::getLocation)
        .map(location -> location.substring(location.lastIndexOf('/') + 1))
        .toList();
  }

  private static void visit(Bundle bundle, Bundle[] all, Set<Bundle> found) {
    if (bundle.getBundleId() == 0 || !found.add(bundle)) {
      return;
    }
    BundleWiring wiring = bundle.adapt(BundleWiring.class);
    for (BundleWire wire : wiring == null ? List.<BundleWire>of() : wiring.getRequiredWires(null)) {
      String resolution = wire.getRequirement().getDirectives().get(Constants.RESOLUTION_DIRECTIVE);
      if (resolution == null || resolution.equals(Constants.RESOLUTION_MANDATORY)) {
        visit(wire.getProvider().getBundle(), all, found);
      }
    }
    for (Bundle other : all) {
      // Nothing is wired to a fragment.
      if (requires(other, BundleRevision.HOST_NAMESPACE, bundle)
          || SERVICES.stream().anyMatch(namespace -> requires(bundle, namespace, other))) {
        visit(other, all, found);
      }
    }
  }

  private static boolean requires(Bundle user, String namespace, Bundle provider) {
    var offers = provider.adapt(BundleRevision.class).getDeclaredCapabilities(namespace);
    return user.adapt(BundleRevision.class).getDeclaredRequirements(namespace).stream()
        .filter(requirement -> !isOnDemand(requirement))
        .anyMatch(requirement -> offers.stream().anyMatch(requirement::matches));
  }

  private static boolean isOnDemand(BundleRequirement requirement) {
    String filter = requirement.getDirectives().getOrDefault(Constants.FILTER_DIRECTIVE, "");
    return ON_DEMAND.stream().anyMatch(type -> filter.contains("=" + type.getName() + ")"));
  }
}
