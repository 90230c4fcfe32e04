package dev.sluice.connector.file.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Asks Linux which files are open for writing, so that a writer that pauses is not cut short. */
final class OpenFiles {
  private OpenFiles() {}

  /** Those below a folder, among the processes that this user may see. None on other systems. */
  static Set<Path> beingWritten(Path folder) {
    var written = new HashSet<Path>();
    for (File process : children(new File("/proc"))) {
      if (Character.isDigit(process.getName().charAt(0))) {
        for (File descriptor : children(new File(process, "fd"))) {
          writtenThrough(descriptor.toPath(), folder).ifPresent(written::add);
        }
      }
    }
    return written;
  }

  /** The link of a descriptor has the write bit if it was opened for writing. */
  private static Optional<Path> writtenThrough(Path descriptor, Path folder) {
    try {
      Path file = Files.readSymbolicLink(descriptor);
      return file.startsWith(folder)
              && Files.getPosixFilePermissions(descriptor, LinkOption.NOFOLLOW_LINKS)
                  .contains(PosixFilePermission.OWNER_WRITE)
          ? Optional.of(file)
          : Optional.empty();
    } catch (IOException closedMeanwhile) {
      return Optional.empty();
    }
  }

  private static File[] children(File folder) {
    return Objects.requireNonNullElse(folder.listFiles(), new File[0]);
  }
}
