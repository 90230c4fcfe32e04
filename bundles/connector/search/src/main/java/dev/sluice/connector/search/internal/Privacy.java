package dev.sluice.connector.search.internal;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.file.Access;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Keeps files that gather many texts as private as the most private of those. */
final class Privacy {
  private final Optional<Integer> mode;
  private final List<Path> files;
  private final Set<Access> admitted = new HashSet<>();

  /** A {@code mode} is the user's own choice, which holds instead. */
  Privacy(Optional<Integer> mode, List<Path> files) {
    this.mode = mode;
    this.files = files;
  }

  /** Called before a text is written. */
  synchronized void admit(Metadata text) {
    Access access = Access.madeOf(text);
    if (admitted.contains(access)) {
      return;
    }
    for (Path file : files) {
      try {
        if (mode.isPresent()) {
          Access.set(file, mode.get());
        } else {
          access.narrow(file);
        }
      } catch (NoSuchFileException notYet) {
        // SQLite gives its other files the mode of the first.
      } catch (IOException e) {
        throw StreamException.in("it is private, and " + file + " cannot be made so", e);
      }
    }
    admitted.add(access);
  }
}
