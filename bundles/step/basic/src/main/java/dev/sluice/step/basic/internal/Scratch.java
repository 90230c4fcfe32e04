package dev.sluice.step.basic.internal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.api.stream.OutageException;
import dev.sluice.kit.file.Durable;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Folders for the files of commands, below one that this process has locked. Making the first
 * clears away those whose process was killed.
 */
final class Scratch implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Scratch.class.getName());
  private static final String OWN =
      ProcessHandle.current().pid()
          + "-"
          + ProcessHandle.current().info().startInstant().map(Instant::toEpochMilli).orElse(0L)
          + "-";
  private static final String LOCK = "lock";

  private final Path parent;
  private final Path folder;
  private final AtomicLong count = new AtomicLong();
  private @Nullable FileChannel lock;

  Scratch(Path parent) {
    this.parent = parent.toAbsolutePath();
    this.folder =
        this.parent.resolve(OWN + Long.toHexString(ThreadLocalRandom.current().nextLong()));
  }

  Path folder() {
    return folder;
  }

  /** An empty folder, which the caller deletes. */
  Path create() {
    try {
      claim();
      return Files.createDirectory(folder.resolve(Long.toString(count.incrementAndGet())));
    } catch (IOException e) {
      throw OutageException.at("cannot make a folder in " + parent, e);
    }
  }

  @Override
  public synchronized void close() {
    try (FileChannel held = lock) {
      if (held != null) {
        delete(folder);
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "cannot unlock " + folder, e);
    }
  }

  /** Deletes what it can, and follows no link. */
  static void delete(Path path) {
    try {
      if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(path)) {
          entries.forEach(Scratch::delete);
        }
      }
      Files.deleteIfExists(path);
    } catch (IOException | DirectoryIteratorException e) {
      LOG.log(Level.DEBUG, "cannot delete " + path, e);
    }
  }

  private synchronized void claim() throws IOException {
    if (lock == null) {
      Files.createDirectories(parent);
      Files.createDirectories(folder, Durable.mode(folder, "rwx------"));
      // It gets its name once it is locked, or another process might take it for a leftover.
      Path draft = folder.resolve("." + LOCK);
      FileChannel channel = FileChannel.open(draft, CREATE, WRITE);
      lock = channel;
      channel.lock();
      Files.move(draft, folder.resolve(LOCK));
      // Closing a second channel to one of its own locks would drop that.
      try (DirectoryStream<Path> others =
          Files.newDirectoryStream(
              parent, other -> !String.valueOf(other.getFileName()).startsWith(OWN))) {
        others.forEach(Scratch::deleteIfAbandoned);
      }
    }
  }

  private static void deleteIfAbandoned(Path other) {
    try (var channel = FileChannel.open(other.resolve(LOCK), WRITE)) {
      if (channel.tryLock() != null) {
        delete(other);
      }
    } catch (IOException | OverlappingFileLockException e) {
      LOG.log(Level.DEBUG, "cannot tell whether " + other + " is in use", e);
    }
  }
}
