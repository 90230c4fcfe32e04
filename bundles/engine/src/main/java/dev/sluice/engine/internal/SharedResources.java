package dev.sluice.engine.internal;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.stream.Spooler;
import java.nio.file.Path;
import java.util.List;
import org.osgi.annotation.bundle.Capability;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Registers what all plug-ins of one node share: its home, its budgets and its counters. */
@Component(
    service = {},
    immediate = true)
@Capability(
    namespace = "osgi.service",
    attribute = "objectClass:List<String>=dev.sluice.api.plugin.Home")
@Capability(
    namespace = "osgi.service",
    attribute = "objectClass:List<String>=dev.sluice.api.plugin.Counters")
@Capability(
    namespace = "osgi.service",
    attribute = "objectClass:List<String>=dev.sluice.api.stream.Spooler")
public final class SharedResources {
  private static final Option<Long> MEMORY =
      Option.size("sluice.spool.memory", "the memory for bytes that wait")
          .orElse(Long.toString(Spooler.withDefaults().memoryBudget()));
  private static final Option<Long> QUOTA =
      Option.size("sluice.spool.quota", "the disk space for bytes that wait")
          .orElse(Long.toString(Spooler.withDefaults().diskQuota()));

  private final List<ServiceRegistration<?>> registrations;

  @Activate
  public SharedResources(BundleContext context) {
    String named = context.getProperty(Home.PROPERTY);
    Home home = named == null ? Home.standard() : new Home(Path.of(named));
    var spooler =
        new Spooler(
            setting(context, MEMORY), home.data().resolve("spool"), setting(context, QUOTA));
    registrations =
        List.of(
            context.registerService(Home.class, home, null),
            context.registerService(Counters.class, new Counters(), null),
            context.registerService(Spooler.class, spooler, null));
  }

  /** Reads a framework property, or else the system property of the same name. */
  public static <T> T setting(BundleContext context, Option<T> option) {
    String written = context.getProperty(option.key());
    return option.read(written != null ? written : option.fallback().orElseThrow());
  }

  @Deactivate
  void unregister() {
    registrations.forEach(ServiceRegistration::unregister);
  }
}
