package dev.sluice.connector.file.internal;

import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/**
 * Wakes quiet watched folders when something is put into them, so that they need not each scan five
 * times a second. It compares the folders' times. Unlike the system's own watches, that has no
 * limit for a user, and sees what another machine writes to a share.
 */
final class Lookout {
  private static final Duration ROUND = Duration.ofMillis(200);

  /** Makes a round over very many folders rarer, so that it stays near a hundredth of a core. */
  private static final Duration EACH = Duration.ofNanos(300_000);

  /** A sleeper then scans anyway, since some file systems keep no time for a folder. */
  private static final Duration LONGEST = Duration.ofSeconds(5);

  private final Map<CompletableFuture<Void>, Map<Path, FileTime>> sleepers =
      new ConcurrentHashMap<>();
  private boolean looking;

  /** Completes when one of the folders no longer has its time, or earlier. */
  @SuppressWarnings("CollectionUndefinedEquality") // Each nap is equal only to itself.
  synchronized CompletableFuture<Void> untilChanged(Map<Path, FileTime> folders) {
    CompletableFuture<Void> nap =
        Async.after(LONGEST.plus(EACH.multipliedBy(10L * folders.size())));
    sleepers.put(nap, folders);
    nap.thenRun(() -> sleepers.remove(nap));
    if (!looking) {
      looking = true;
      Async.run(this::look);
    }
    return nap;
  }

  private void look() {
    while (hasSleepers()) {
      int folders = sleepers.values().stream().mapToInt(Map::size).sum();
      LockSupport.parkNanos(ROUND.plus(EACH.multipliedBy(folders)).toNanos());
      sleepers.forEach(
          (nap, times) -> {
            if (!areAsBefore(times)) {
              nap.complete(null);
            }
          });
    }
  }

  private synchronized boolean hasSleepers() {
    looking = !sleepers.isEmpty();
    return looking;
  }

  private static boolean areAsBefore(Map<Path, FileTime> folders) {
    try {
      for (Map.Entry<Path, FileTime> folder : folders.entrySet()) {
        if (!Files.getLastModifiedTime(folder.getKey()).equals(folder.getValue())) {
          return false;
        }
      }
      return true;
    } catch (IOException gone) {
      return false;
    }
  }
}
