package dev.sluice.itests.promises;

import dev.sluice.itests.support.Sluice;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The folders that {@code record.sh} has made. */
final class Releases {
  private Releases() {}

  static Stream<Path> all() {
    return filesIn(Sluice.ROOT.resolve("itests/promises/releases"));
  }

  /** Copies what is in one folder into another. */
  static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, to.resolve(from.relativize(file)));
      }
    }
  }

  static Stream<Path> filesIn(Path folder) {
    return Stream.of(folder.toFile().listFiles()).map(File::toPath).sorted();
  }
}
