package dev.sluice.runtime.platform;

import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Plugin;
import dev.sluice.runtime.platform.Catalog.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.BundleRevision;
import picocli.CommandLine;

/**
 * Writes the catalog at build time, from the capabilities and requirements of the bundles. It
 * starts them for their summaries, so one that does not resolve or is not as it declares fails the
 * build.
 */
public final class CatalogBuilder {
  /**
   * A service's property: a filter for services that it needs and the rest of its bundle does not.
   */
  private static final String USES = "sluice.uses";

  private CatalogBuilder() {}

  /** Takes a scratch folder to use as the home. */
  public static void main(String[] args) throws IOException, InvalidSyntaxException {
    var installation = Installation.current();
    var empty = new Catalog(systemPackages(installation), List.of());
    var entries = new ArrayList<Catalog.Entry>();
    try (var platform = new Platform(new Home(Path.of(args[0])), empty)) {
      platform.start(installation.jars("bundles").stream().map(CatalogBuilder::name).toList());
      BundleContext context = platform.context();
      for (Bundle bundle : context.getBundles()) {
        ServiceReference<?>[] services = bundle.getRegisteredServices();
        if (services != null && bundle.getSymbolicName().startsWith("dev.sluice.")) {
          for (ServiceReference<?> service : services) {
            List<String> jars = BundleClosure.jars(roots(service, context), context.getBundles());
            describe(
                service,
                context.getService(service),
                jars,
                entry -> entries.add(declared(entry, bundle)));
          }
        }
      }
    }
    entries.sort(Comparator.comparing(Catalog.Entry::kind).thenComparing(Catalog.Entry::name));
    new Catalog(empty.systemPackages(), entries.stream().distinct().toList())
        .write(installation.catalog());
  }

  private static Catalog.Entry declared(Catalog.Entry entry, Bundle bundle) {
    String namespace = entry.kind().namespace();
    if (entry.kind() != Kind.TYPE
        && bundle.adapt(BundleRevision.class).getDeclaredCapabilities(namespace).stream()
            .noneMatch(offer -> entry.name().equals(offer.getAttributes().get(namespace)))) {
      throw new IllegalStateException(
          "%s has no capability %s=%s; make that name the first constant that its constructor hands to super"
              .formatted(bundle, namespace, entry.name()));
    }
    return entry;
  }

  /** The bundle of a service, and those of the services that it alone uses. */
  private static List<Bundle> roots(ServiceReference<?> service, BundleContext context)
      throws InvalidSyntaxException {
    var roots = new ArrayList<>(List.of(service.getBundle()));
    if (service.getProperty(USES) instanceof String filter) {
      ServiceReference<?>[] used = context.getAllServiceReferences(null, filter);
      if (used == null) {
        throw new IllegalStateException("no service matches " + filter + " for " + service);
      }
      for (ServiceReference<?> each : used) {
        roots.add(each.getBundle());
      }
    }
    return roots;
  }

  private static void describe(
      ServiceReference<?> reference,
      @Nullable Object service,
      List<String> jars,
      Consumer<Catalog.Entry> entries) {
    if (service == null) {
      throw new IllegalStateException(
          reference + " of " + reference.getBundle() + " did not start");
    }
    if (reference.getProperty(Platform.COMMAND) instanceof String name) {
      String[] help = new CommandLine(service).getCommandSpec().usageMessage().description();
      entries.accept(new Catalog.Entry(Kind.COMMAND, name, jars, help[0]));
      return;
    }

    for (String type : (String[]) reference.getProperty(Constants.OBJECTCLASS)) {
      Kind kind = Kind.of(type);
      entries.accept(
          kind != Kind.TYPE && service instanceof Plugin plugin
              ? new Catalog.Entry(kind, plugin.name(), jars, plugin.summary())
              : new Catalog.Entry(Kind.TYPE, type, jars, ""));
    }
  }

  /** All that the class path's libraries export. Felix offers its own packages by itself. */
  private static String systemPackages(Installation installation) throws IOException {
    var exports = new StringJoiner(",");
    for (Path path : installation.jars("lib")) {
      try (var jar = new JarFile(path.toFile())) {
        String header = jar.getManifest().getMainAttributes().getValue(Constants.EXPORT_PACKAGE);
        if (header != null && !name(path).contains("felix")) {
          exports.add(header);
        }
      }
    }
    return exports.toString();
  }

  private static String name(Path jar) {
    return jar.getFileName().toString();
  }
}
