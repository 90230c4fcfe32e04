package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;

/** Where the files of a watched folder go afterwards. Nothing there is ever overwritten. */
record Shelves(Path done, Path failed) {
  private static final String REASON = ".reason.txt";

  boolean includes(Path path) {
    return path.equals(done) || path.equals(failed);
  }

  void putDone(Path file, String name) throws IOException {
    Files.move(file, vacancy(done, name));
  }

  /** The reason comes first, so that no failed file is ever without one. */
  void putFailed(Path file, String name, String reason) throws IOException {
    Path target = vacancy(failed, name);
    Files.writeString(Path.of(target + REASON), reason + System.lineSeparator());
    Files.move(file, target);
  }

  private static Path vacancy(Path shelf, String name) throws IOException {
    Path target = shelf.resolve(name);
    Files.createDirectories(requireNonNull(target.getParent()));
    while (Files.exists(target)) {
      target = shelf.resolve(name + "." + Instant.now().toString().replaceAll("[-:.]", ""));
    }
    return target;
  }
}
