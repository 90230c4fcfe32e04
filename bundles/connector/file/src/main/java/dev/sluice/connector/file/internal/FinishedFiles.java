package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Where the files of a watched folder go afterwards. Nothing there is ever overwritten. */
record FinishedFiles(Path done, Path failed) {
  private static final String REASON = ".reason.txt";
  private static final Pattern TAGGED = Pattern.compile("\\.\\d{8}T\\d{6,15}Z$");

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

  /** The latest failed files, oldest first by the time of their notes. */
  List<Path> listFailed(int most) {
    record Note(Path file, FileTime written) {}
    var latest = new PriorityQueue<>(Comparator.comparing(Note::written).thenComparing(Note::file));
    try {
      Files.walkFileTree(
          failed,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              if (isReason(file)
                  && latest.add(new Note(file, attributes.lastModifiedTime()))
                  && latest.size() > most) {
                latest.remove();
              }
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException absentOrUnreadable) {
      // What cannot be listed could not be taken back either.
    }
    return Stream.generate(latest::poll)
        .limit(latest.size())
        .map(note -> FileNames.below(failed, note.file()))
        .map(note -> FileNames.resolve(failed, note.substring(0, note.length() - REASON.length())))
        .filter(Files::isRegularFile)
        .toList();
  }

  /** The name under which a failed file came, without the time that a namesake made it take. */
  String nameOfFailed(Path shelved) {
    return TAGGED.matcher(FileNames.below(failed, shelved)).replaceFirst("");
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
