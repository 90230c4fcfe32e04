package dev.sluice.testkit.exam;

import dev.sluice.api.plugin.ConfigurationException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/** The bundles on the class path, in a framework that reads their manifests and starts none. */
final class ClassPathBundles implements AutoCloseable {
  private static final List<String> NAMED =
      List.of("sluice.step", "sluice.scheme", "sluice.service", "sluice.store");

  /** Pax Exam brings its own logging. */
  private static final String LOGGING =
      "org.slf4j;org.slf4j.event;org.slf4j.helpers;org.slf4j.spi;version=";

  private final Framework framework;
  private final List<Bundle> libraries = new ArrayList<>();
  private final List<Bundle> own = new ArrayList<>();
  private final Set<Bundle> chosen = new LinkedHashSet<>();

  ClassPathBundles(Path cache) throws IOException, BundleException {
    // Felix reads this only once, and Pax Exam would set it too late.
    System.getProperties().putIfAbsent("java.protocol.handler.pkgs", "org.ops4j.pax.url");
    framework =
        ServiceLoader.load(FrameworkFactory.class)
            .findFirst()
            .orElseThrow()
            .newFramework(
                Map.of(
                    Constants.FRAMEWORK_STORAGE,
                    cache.toString(),
                    Constants.FRAMEWORK_BSNVERSION,
                    Constants.FRAMEWORK_BSNVERSION_MULTIPLE,
                    Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA,
                    LOGGING + "1.7.36," + LOGGING + "2.0.0"));
    framework.init();
    libraries.add(framework);
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    for (URL manifest : Collections.list(loader.getResources(JarFile.MANIFEST_NAME))) {
      install(manifest);
    }
  }

  /** The project's own come last, so that they start last. */
  List<Bundle> neededFor(List<String> names) {
    chosen.add(framework);
    choose(
        offering(BundleRevision.BUNDLE_NAMESPACE, "dev.sluice.ops.config")
            .findFirst()
            .orElseThrow());
    for (String name : names) {
      List<Bundle> found = NAMED.stream().flatMap(kind -> offering(kind, name)).toList();
      if (found.isEmpty()) {
        throw new IllegalArgumentException(
            "no bundle on the class path offers \"%s\"%s"
                .formatted(name, ConfigurationException.suggest(name, names())));
      }
      found.forEach(this::choose);
    }
    own.forEach(this::choose);
    return chosen.stream().skip(1).sorted(Comparator.comparing(own::contains)).toList();
  }

  @Override
  public void close() throws BundleException {
    framework.stop();
  }

  private void install(URL manifest) throws IOException, BundleException {
    try (InputStream in = manifest.openStream()) {
      if (new Manifest(in).getMainAttributes().getValue(Constants.BUNDLE_SYMBOLICNAME) == null) {
        return;
      }
    }
    Path place =
        Path.of(URI.create(manifest.toString().replaceAll("^jar:|!?/META-INF/[^/]*$", "")));
    boolean isOwn = place.startsWith(Path.of("target").toAbsolutePath());
    try {
      Bundle bundle = framework.getBundleContext().installBundle("reference:file:" + place);
      (isOwn ? own : libraries).add(bundle);
    } catch (BundleException notForThisFramework) {
      if (isOwn) {
        throw notForThisFramework;
      }
    }
  }

  private void choose(Bundle bundle) {
    if (chosen.add(bundle)) {
      for (BundleRequirement need : revision(bundle).getDeclaredRequirements(null)) {
        String resolution = need.getDirectives().get(Constants.RESOLUTION_DIRECTIVE);
        if (resolution == null || resolution.equals(Constants.RESOLUTION_MANDATORY)) {
          providers(need).forEach(this::choose);
        }
      }
    }
  }

  /** The project's own bundle stands in for none of Sluice's, since it may build on that one. */
  private List<Bundle> providers(BundleRequirement need) {
    List<Bundle> able =
        all()
            .filter(it -> offers(it, need.getNamespace()).anyMatch(need::matches))
            .sorted(Comparator.comparing(own::contains).thenComparing(it -> !chosen.contains(it)))
            .toList();
    if (able.isEmpty()) {
      throw new IllegalArgumentException("no bundle on the class path meets " + need);
    }
    return "multiple".equals(need.getDirectives().get("cardinality")) ? able : able.subList(0, 1);
  }

  private Stream<Bundle> offering(String namespace, String name) {
    return all().filter(it -> offers(it, namespace).anyMatch(offer -> name(offer).equals(name)));
  }

  private List<String> names() {
    return all()
        .flatMap(bundle -> NAMED.stream().flatMap(kind -> offers(bundle, kind)))
        .map(ClassPathBundles::name)
        .distinct()
        .toList();
  }

  private Stream<Bundle> all() {
    return Stream.concat(libraries.stream(), own.stream());
  }

  private static String name(BundleCapability offer) {
    return String.valueOf(offer.getAttributes().get(offer.getNamespace()));
  }

  private static Stream<BundleCapability> offers(Bundle bundle, String namespace) {
    return revision(bundle).getDeclaredCapabilities(namespace).stream();
  }

  private static BundleRevision revision(Bundle bundle) {
    return bundle.adapt(BundleRevision.class);
  }
}
