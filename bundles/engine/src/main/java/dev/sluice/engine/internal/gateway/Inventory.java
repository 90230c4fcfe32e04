package dev.sluice.engine.internal.gateway;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.gateway.Status.PluginStatus;
import dev.sluice.api.plugin.Plugin;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.engine.internal.plugin.Registry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;

/** Lists the installed plug-ins, with the bundles that they come from. */
record Inventory(BundleContext context, Plugins plugins) implements Supplier<List<PluginStatus>> {
  /** The kinds that protocols take for themselves, by the package of their interface. */
  private static final List<String> OTHER_KINDS = List.of("codec", "crypto", "store", "transport");

  @Override
  public List<PluginStatus> get() {
    var all = new ArrayList<PluginStatus>();
    for (Registry<? extends Plugin> registry :
        List.of(plugins.steps(), plugins.connectors(), plugins.services())) {
      for (Plugin plugin : registry.all()) {
        all.add(status(registry.kind(), plugin.name(), FrameworkUtil.getBundle(plugin.getClass())));
      }
    }
    OTHER_KINDS.forEach(kind -> all.addAll(services(kind)));
    return all.stream()
        .distinct()
        .sorted(Comparator.comparing(PluginStatus::kind).thenComparing(PluginStatus::name))
        .toList();
  }

  private List<PluginStatus> services(String kind) {
    ServiceReference<?>[] found;
    try {
      found = context.getAllServiceReferences(null, "(objectClass=dev.sluice.api." + kind + ".*)");
    } catch (InvalidSyntaxException e) {
      throw new IllegalStateException(e);
    }
    var services = new ArrayList<PluginStatus>();
    for (ServiceReference<?> service : found == null ? new ServiceReference<?>[0] : found) {
      Bundle bundle = service.getBundle();
      if (bundle != null) {
        String name =
            service.getProperty(Codec.FORMAT) instanceof String format
                ? format
                : String.valueOf(bundle.getSymbolicName()).replaceFirst(".*\\.", "");
        services.add(status(kind, name, bundle));
      }
    }
    return services;
  }

  private static PluginStatus status(String kind, String name, @Nullable Bundle bundle) {
    return bundle == null
        ? new PluginStatus(kind, name, "", "")
        : new PluginStatus(
            kind, name, String.valueOf(bundle.getSymbolicName()), bundle.getVersion().toString());
  }
}
