package dev.sluice.itests.shipping;

import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What the build has left in the checkout. */
final class Build {
  static final String VERSION = System.getProperty("sluice.version");
  static final Path STAGED = Sluice.ROOT.resolve("runtime/target/sluice");
  static final Path P2 = Sluice.ROOT.resolve("features/eclipse/target/repository");

  /** Outside programs, which the interop profile unpacks. */
  static final Path PEERS = Sluice.ROOT.resolve("itests/shipping/target/peers");

  private Build() {}

  static Path kar(String classifier) {
    return Sluice.ROOT.resolve(
        "features/karaf/target/sluice-features-karaf-%s-%s.kar".formatted(VERSION, classifier));
  }

  static Path archive(String extension) {
    return Sluice.ROOT.resolve("runtime/target/sluice-" + VERSION + "." + extension);
  }

  /** The jars anywhere under a folder. */
  static List<Path> jars(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files
          .filter(file -> file.toString().endsWith(".jar") && Files.isRegularFile(file))
          .sorted()
          .toList();
    }
  }
}
