package dev.sluice.runtime.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The other disks below a source's folder. Folders are named as its streams are. Calls block. */
final class Mounts {
  /** Stands for the source's folder itself. */
  static final String OWN = ".";

  private final Optional<Path> source;
  private final Map<String, Object> devices = new ConcurrentHashMap<>();

  /** A source that is no folder on this machine has none. */
  Mounts(Optional<Path> source) {
    this.source = source;
  }

  /** The folder at which the disk of a file is mounted, or "" if that is above the source. */
  String of(String file) {
    String folder = parent(file);
    while (!folder.isEmpty() && device(folder).equals(device(parent(folder)))) {
      folder = parent(folder);
    }
    return folder.isEmpty() && isOwnDisk() ? OWN : folder;
  }

  /** Whether a disk is mounted at the source's folder. */
  boolean isOwnDisk() {
    return !device(OWN).equals(device(".."));
  }

  /**
   * The folder that is left of a disk below the source which is not mounted now: its mount point,
   * or the empty one of the disk that it lay on. If there is none, the disk is there or has been
   * given up.
   */
  Optional<String> remainsOf(String mount) {
    if (mount.equals(OWN)) {
      return Optional.empty();
    }
    for (String folder = mount; !folder.isEmpty(); folder = parent(folder)) {
      Optional<Path> left = path(folder).filter(Files::isDirectory);
      if (left.isPresent()) {
        boolean bare = device(folder).equals(device(parent(folder)));
        return Optional.of(folder)
            .filter(name -> bare && (name.equals(mount) || isEmpty(left.get())));
      }
    }
    return Optional.empty();
  }

  private static boolean isEmpty(Path folder) {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.findAny().isEmpty();
    } catch (IOException unreadable) {
      return true;
    }
  }

  private Object device(String folder) {
    return devices.computeIfAbsent(folder, name -> path(name).map(Mounts::deviceOf).orElse(""));
  }

  private static Object deviceOf(Path folder) {
    try {
      return Files.getAttribute(folder, "unix:dev");
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException unknown) {
      return "";
    }
  }

  private Optional<Path> path(String folder) {
    try {
      return source.map(top -> top.resolve(folder));
    } catch (InvalidPathException notInThisLocale) {
      return Optional.empty();
    }
  }

  private static String parent(String name) {
    return name.substring(0, Math.max(0, name.lastIndexOf('/')));
  }
}
