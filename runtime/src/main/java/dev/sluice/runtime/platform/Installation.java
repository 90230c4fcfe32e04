package dev.sluice.runtime.platform;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The folder that Sluice runs from: {@code lib/}, {@code bundles/} and {@code catalog}. */
record Installation(Path folder) {

  /** The installation that this class was loaded from. */
  static Installation current() {
    try {
      URI jar = Installation.class.getProtectionDomain().getCodeSource().getLocation().toURI();
      return new Installation(Path.of(jar).resolve("../..").normalize());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  Path catalog() {
    return folder.resolve("catalog");
  }

  Path bundle(String jar) {
    return folder.resolve("bundles").resolve(jar);
  }

  List<Path> jars(String subfolder) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(subfolder))) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    }
  }
}
