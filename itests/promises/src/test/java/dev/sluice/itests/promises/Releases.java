package dev.sluice.itests.promises;

import dev.sluice.itests.support.Sluice;
import java.io.File;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The folders that {@code record.sh} has made. */
final class Releases {
  private Releases() {}

  static Stream<Path> all() {
    return filesIn(Sluice.ROOT.resolve("itests/promises/releases"));
  }

  static Stream<Path> filesIn(Path folder) {
    return Stream.of(folder.toFile().listFiles()).map(File::toPath).sorted();
  }
}
