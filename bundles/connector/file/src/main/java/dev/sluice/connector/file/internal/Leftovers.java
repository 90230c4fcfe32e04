package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Removes the drafts that a killed process left, once for each folder that a sink writes to. */
final class Leftovers {
  private static final Logger LOG = System.getLogger(Leftovers.class.getName());
  private static final int MAX_REMEMBERED = 10_000;

  private final Set<Path> swept = ConcurrentHashMap.newKeySet();

  /** Sweeps the folder of a file, and returns the file. */
  Path sweepBeside(Path file) {
    sweep(requireNonNull(file.getParent()));
    return file;
  }

  void sweep(Path folder) {
    if (swept.size() > MAX_REMEMBERED) {
      swept.clear();
    }
    if (swept.add(folder)) {
      try (DirectoryStream<Path> drafts = Files.newDirectoryStream(folder, Draft::isDraft)) {
        drafts.forEach(Leftovers::removeIfAbandoned);
      } catch (IOException | DirectoryIteratorException e) {
        LOG.log(Level.DEBUG, "cannot sweep " + folder, e);
      }
    }
  }

  /**
   * A live draft is locked. Those of this process are told by their age and never opened, since
   * closing a file would drop the process's lock on it.
   */
  private static void removeIfAbandoned(Path draft) {
    if (draft.toFile().lastModified() >= ManagementFactory.getRuntimeMXBean().getStartTime()) {
      return;
    }
    try (var channel =
        FileChannel.open(draft, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
      if (channel.tryLock() != null) {
        Files.delete(draft);
      }
    } catch (IOException | OverlappingFileLockException e) {
      LOG.log(Level.DEBUG, "cannot remove " + draft, e);
    }
  }
}
