package dev.sluice.workers.launch.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.stream.StreamException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;

/** The files that a job's workers need. They are hashed once, when the first worker asks. */
final class Shipment {
  /** What a worker is made of, besides its steps. It makes no keys and keeps no claims. */
  private static final Set<String> WORKER =
      Set.of(
          "dev.sluice.codec.cbor",
          "dev.sluice.crypto.jdk",
          "dev.sluice.engine",
          "dev.sluice.protocol.pipestream",
          "dev.sluice.transport.quic",
          "dev.sluice.workers.launch");

  private static final Logger LOG = System.getLogger(Shipment.class.getName());
  private static final Pattern WORD = Pattern.compile("[^\\s'\"=,;|&<>()]+");
  private static final String INSTALLED = "reference:";
  private static final int MAX_SENT = 100_000;

  /**
   * A file, and where {@link Boot} puts it.
   *
   * @param place one of its kinds, a slash and a name
   */
  record Item(Path file, String place, String hash) {}

  private final Map<String, Path> places;
  private final List<String> catalog;
  private @Nullable List<Item> items;

  private Shipment(Map<String, Path> places, List<String> catalog) {
    this.places = places;
    this.catalog = catalog;
  }

  /** Throws {@link ConfigurationException} for what cannot be sent. */
  static Shipment of(BundleContext context, Home home, PipelineSpec job) {
    Path bundles =
        jarOf(context.getBundle())
            .map(Path::getParent)
            .orElseThrow(
                () ->
                    new ConfigurationException(
                        "only the sluice command can start workers, since it sends its own installation",
                        "workers"));
    var places = new TreeMap<String, Path>();
    try {
      List<String> catalog = Files.readAllLines(bundles.resolveSibling("catalog"));
      add(places, Boot.LIB, bundles.resolveSibling("lib"), any -> true);
      add(places, Boot.DEPLOY, home.deploy(), name -> name.matches("(?i)[^./][^/]*\\.jar"));
      var wired = new HashSet<Bundle>();
      for (Bundle bundle : context.getBundles()) {
        if (WORKER.contains(bundle.getSymbolicName()) || jarOf(bundle).isEmpty()) {
          follow(bundle, wired);
        }
      }
      Stream.concat(
              wired.stream().flatMap(bundle -> jarOf(bundle).stream()),
              ofSteps(catalog, job).map(bundles::resolve))
          .forEach(jar -> places.put(Boot.BUNDLE + jar.getFileName(), jar));
      for (Path sent : job.sent()) {
        send(places, sent, job.base().resolve(sent).toAbsolutePath().normalize());
      }
      warnOfUnsent(places, job);
      return new Shipment(places, catalog);
    } catch (IOException | UncheckedIOException e) {
      throw new ConfigurationException("cannot send " + StreamException.describe(e), "send");
    }
  }

  /** The lines of the catalog before its entries. */
  String catalogHead() {
    return catalog.get(0) + "\n" + catalog.get(1);
  }

  synchronized List<Item> items() throws IOException {
    if (items == null) {
      var hashes = new HashMap<Path, String>();
      var all = new ArrayList<Item>();
      for (Map.Entry<String, Path> place : places.entrySet()) {
        Path file = place.getValue();
        String hash =
            hashes.containsKey(file) ? hashes.get(file) : Boot.hash(Files.newInputStream(file));
        hashes.put(file, hash);
        all.add(new Item(file, place.getKey(), hash));
      }
      items = all;
    }
    return items;
  }

  /** Under its own name, and under the path that the job's commands may know it by. */
  private static void send(Map<String, Path> places, Path written, Path real) throws IOException {
    if (!Files.isReadable(real)) {
      throw new IOException(written + ": no such file or folder, or it cannot be read");
    }
    Path relative = written.normalize();
    var names =
        new HashSet<>(
            Set.of(relative.toString().isEmpty() ? "" : String.valueOf(real.getFileName())));
    if (!relative.isAbsolute() && !relative.startsWith("..")) {
      names.add(relative.toString());
    }
    for (String name : names) {
      if (Files.isDirectory(real)) {
        add(places, Boot.WORK + (name.isEmpty() ? "" : name + "/"), real, any -> true);
      } else if (!real.equals(places.getOrDefault(Boot.WORK + name, real))) {
        throw new IOException(written + ": another file that is sent has the same name");
      } else {
        places.put(Boot.WORK + name, real);
      }
    }
  }

  /** A command that names a file of the caller's would fail on each part that a worker takes. */
  private static void warnOfUnsent(Map<String, Path> places, PipelineSpec job) {
    stepsOf(job)
        .filter(step -> step.matches("(?is)\\s*(exec|each|files):.*"))
        .flatMap(step -> WORD.matcher(step.substring(step.indexOf(':') + 1)).results())
        .map(word -> word.group().replaceFirst("^\\./", ""))
        .distinct()
        .filter(word -> !word.startsWith("/") && !places.containsKey(Boot.WORK + word))
        .filter(word -> new File(job.base().toAbsolutePath().toFile(), word).isFile())
        .forEach(
            word ->
                LOG.log(
                    Level.WARNING,
                    "a command names "
                        + word
                        + ", which the workers will not have; add --send "
                        + word));
  }

  private static Stream<String> stepsOf(PipelineSpec job) {
    return Stream.concat(job.steps().stream(), job.ownSteps().values().stream());
  }

  private static void add(
      Map<String, Path> places, String prefix, Path folder, Predicate<String> which)
      throws IOException {
    if (Files.isDirectory(folder)) {
      try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
        for (Path file : files.filter(Files::isRegularFile).limit(MAX_SENT).toList()) {
          String name = folder.relativize(file).toString().replace(File.separatorChar, '/');
          if (which.test(name)) {
            places.put(prefix + name, file);
          }
        }
      }
    }
    if (places.size() >= MAX_SENT) {
      throw new IOException(folder + ": that is more than " + MAX_SENT + " files");
    }
  }

  /** What the catalog lists for the steps. A deployed one is not in it. */
  private static Stream<String> ofSteps(List<String> catalog, PipelineSpec job) {
    List<String> steps = stepsOf(job).toList();
    return catalog.stream()
        .map(line -> line.split("\t", -1))
        .filter(
            fields ->
                fields[0].equals("STEP")
                    && steps.stream()
                        .anyMatch(
                            step ->
                                step.matches("(?is)\\s*" + Pattern.quote(fields[1]) + "([:,].*)?")))
        .flatMap(fields -> Stream.of(fields[2].split(",", -1)));
  }

  /** Adds a bundle with its fragments, and all that it cannot do without. */
  private static void follow(Bundle bundle, Set<Bundle> found) {
    BundleWiring wiring = bundle.adapt(BundleWiring.class);
    if (bundle.getBundleId() != 0 && wiring != null && found.add(bundle)) {
      for (BundleWire wire : wiring.getRequiredWires(null)) {
        String resolution =
            wire.getRequirement().getDirectives().getOrDefault("resolution", "mandatory");
        // Netty can do without its epoll, but is much slower then.
        if (resolution.equals("mandatory")
            || wire.getProvider().getSymbolicName().startsWith("io.netty.")) {
          follow(wire.getProvider().getBundle(), found);
        }
      }
      wiring
          .getProvidedWires("osgi.wiring.host")
          .forEach(wire -> follow(wire.getRequirer().getBundle(), found));
    }
  }

  private static Optional<Path> jarOf(Bundle bundle) {
    return Optional.of(bundle.getLocation())
        .filter(location -> location.startsWith(INSTALLED + "file:"))
        .map(location -> Path.of(URI.create(location.substring(INSTALLED.length()))));
  }
}
