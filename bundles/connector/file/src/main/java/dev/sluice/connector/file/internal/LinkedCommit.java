package dev.sluice.connector.file.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;

/**
 * Commits the output that a resumable job has gathered beside its target, by a link instead of a
 * copy. The job's own name for the file stays until its journal goes, so a crash here loses
 * nothing.
 */
final class LinkedCommit {
  private LinkedCommit() {}

  /** Gives the target a draft's permissions, and tells whether this volume could link the file. */
  static boolean link(Path finished, Path draft, Path target) throws IOException {
    Path link = draft.resolveSibling(Draft.newName());
    try {
      Files.createLink(link, finished);
    } catch (IOException | UnsupportedOperationException toBeCopied) {
      return false;
    }
    try {
      var permissions = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
      if (permissions != null) {
        Files.setPosixFilePermissions(link, permissions.readAttributes().permissions());
      }
      Files.move(link, target, StandardCopyOption.ATOMIC_MOVE);
      return true;
    } finally {
      // A rename onto another link to the same file leaves both.
      Files.deleteIfExists(link);
    }
  }
}
