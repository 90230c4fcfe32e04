package dev.sluice.connector.file.internal;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Follows symbolic links, also in paths that do not exist yet. */
final class RealPaths {
  private static final int MAX_LINKS = 40;

  private RealPaths() {}

  /** Where a file written to the absolute {@code path} would come to lie. */
  static Path of(Path path) throws IOException {
    return of(path, MAX_LINKS);
  }

  private static Path of(Path path, int linksLeft) throws IOException {
    Path parent = path.getParent();
    if (parent == null || Files.exists(path)) {
      return path.toRealPath();
    }
    if (!Files.isSymbolicLink(path)) {
      return of(parent, linksLeft).resolve(path.getFileName()).normalize();
    }
    if (linksLeft == 0) {
      throw new FileSystemException(path.toString(), null, "too many levels of symbolic links");
    }
    return of(parent.resolve(Files.readSymbolicLink(path)), linksLeft - 1);
  }
}
