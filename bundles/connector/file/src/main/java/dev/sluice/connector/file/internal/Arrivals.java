package dev.sluice.connector.file.internal;

import dev.sluice.api.plugin.Selection;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.log.Warnings;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the files below a folder that are fully written. One thread uses it at a time. */
final class Arrivals {
  private static final Pattern TEMPORARY =
      Pattern.compile("(?is)\\..*|~\\$.*|.*~|.*\\.(tmp|temp|part|partial|filepart|crdownload|swp)");

  /** How many files are followed at once. The rest get their turn as these are moved aside. */
  private static final int MAX_FOLLOWED = 100_000;

  /** Some file systems count in steps of two seconds, so a later change could keep the time. */
  private static final Duration COARSEST = Duration.ofSeconds(3);

  private final Path folder;
  private final Predicate<Path> excluded;
  private final Selection selection;
  private final Duration settle;
  private final Warnings warnings = new Warnings(Arrivals.class, "folders that cannot be read");
  private Set<Path> unreadable = Set.of();
  private Map<Path, Sighting> seen = Map.of();
  private Map<Path, FileTime> folders = Map.of();

  /** What tells one state of a file from another. */
  record Stamp(long size, FileTime modified, @Nullable Object identity) {
    static Stamp of(BasicFileAttributes file) {
      return new Stamp(file.size(), file.lastModifiedTime(), file.fileKey());
    }
  }

  /** A file as it was when it had settled. */
  record Arrival(Path path, Stamp stamp) {
    boolean isUnchanged() {
      try {
        return stamp.equals(Stamp.of(Files.readAttributes(path, BasicFileAttributes.class)));
      } catch (IOException gone) {
        return false;
      }
    }
  }

  private record Sighting(Stamp stamp, long since) {}

  Arrivals(Path folder, Predicate<Path> excluded, Selection selection, Duration settle) {
    this.selection = selection;
    this.folder = folder;
    this.excluded = excluded;
    this.settle = settle;
  }

  /** The files that have not changed for a while and that nobody is writing, by name. */
  List<Arrival> scan(Predicate<Arrival> wanted) throws IOException {
    long now = System.nanoTime();
    var current = new TreeMap<Path, Sighting>();
    var settled = new TreeMap<Path, Arrival>();
    list()
        .forEach(
            (path, stamp) -> {
              Sighting before = seen.get(path);
              boolean same = before != null && before.stamp().equals(stamp);
              Sighting sighting = before != null && same ? before : new Sighting(stamp, now);
              current.put(path, sighting);
              var arrival = new Arrival(path, stamp);
              if (now - sighting.since() >= settle.toNanos() && wanted.test(arrival)) {
                settled.put(path, arrival);
              }
            });
    seen = current;
    if (!settled.isEmpty()) {
      settled.keySet().removeAll(OpenFiles.beingWritten(folder));
    }
    return List.copyOf(settled.values());
  }

  /** If the last scan found no file at all, its folders with the times that an arrival changes. */
  Optional<Map<Path, FileTime>> quietFolders() {
    return Optional.of(folders).filter(times -> seen.isEmpty() && !times.isEmpty());
  }

  private Map<Path, Stamp> list() throws IOException {
    var calm = FileTime.from(Instant.now().minus(COARSEST));
    var times = new HashMap<Path, FileTime>();
    var files = new HashMap<Path, Stamp>();
    var closed = new HashSet<Path>();
    Files.walkFileTree(
        folder,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes attributes) {
            if (!path.equals(folder) && !isInput(path)) {
              return FileVisitResult.SKIP_SUBTREE;
            }
            times.put(path, attributes.lastModifiedTime());
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) {
            if (attributes.isRegularFile()
                && isInput(path)
                && !FinishedFiles.isReason(path)
                && selection.takes(FileNames.below(folder, path))) {
              files.put(path, Stamp.of(attributes));
            }
            return files.size() < MAX_FOLLOWED
                ? FileVisitResult.CONTINUE
                : FileVisitResult.TERMINATE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path path, IOException failure)
              throws IOException {
            if (path.equals(folder)) {
              throw failure;
            }
            if (!(failure instanceof NoSuchFileException)
                && isInput(path)
                && closed.add(path)
                && !unreadable.contains(path)) {
              warnings.log(StreamException.describe(FileErrors.reading(path.toString(), failure)));
            }
            return FileVisitResult.CONTINUE;
          }
        });
    unreadable = closed;
    folders = times.values().stream().allMatch(time -> time.compareTo(calm) < 0) ? times : Map.of();
    return files;
  }

  private boolean isInput(Path path) {
    return !TEMPORARY.matcher(String.valueOf(path.getFileName())).matches() && !excluded.test(path);
  }
}
