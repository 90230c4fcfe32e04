package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;

/** Where the files of a watched folder go afterwards. Nothing there is ever overwritten. */
record FinishedFiles(Path done, Path failed) {
  private static final String REASON = ".reason.txt";

  boolean includes(Path path) {
    return path.equals(done) || path.equals(failed);
  }

  /** Whether a file is the note beside a failed one, wherever the two have been moved since. */
  static boolean isReason(Path file) {
    return String.valueOf(file.getFileName()).endsWith(REASON);
  }

  /** The time, as it goes into a name. */
  static String now() {
    return Instant.now().toString().replaceAll("[-:.]", "");
  }

  boolean hasDone(String name) {
    return Files.exists(FileNames.resolve(done, name));
  }

  void putDone(Path file, String name) throws IOException {
    Files.move(file, vacancy(done, name));
  }

  /** The reason comes first, so that no failed file is ever without one. */
  Path putFailed(Path file, String name, String reason) throws IOException {
    Path target = vacancy(failed, name);
    Files.writeString(reasonFor(target), reason + System.lineSeparator());
    return Files.move(file, target);
  }

  /** Moves a failed file back, unless another has taken its place. */
  void takeBack(Path shelved, Path place) throws IOException {
    Files.createDirectories(requireNonNull(place.getParent()));
    Files.move(shelved, place);
    Files.deleteIfExists(reasonFor(shelved));
  }

  private Path reasonFor(Path shelved) {
    return FileNames.resolve(failed, FileNames.below(failed, shelved) + REASON);
  }

  private static Path vacancy(Path shelf, String name) throws IOException {
    Path target = FileNames.resolve(shelf, name);
    Files.createDirectories(requireNonNull(target.getParent()));
    while (Files.exists(target)) {
      target = FileNames.resolve(shelf, name + "." + now());
    }
    return target;
  }
}
