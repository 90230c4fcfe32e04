package dev.sluice.runtime.platform;

import dev.sluice.api.plugin.Home;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.stream.Stream;

/** Felix's storage, a folder for each process, so that several commands can share a home. */
final class BundleCache implements AutoCloseable {
  private final Path folder;

  BundleCache(Home home) throws IOException {
    Path caches = Files.createDirectories(home.data().resolve("felix"));
    try (Stream<Path> others = Files.list(caches)) {
      others.filter(BundleCache::isAbandoned).forEach(BundleCache::delete);
    }
    folder = Files.createTempDirectory(caches, ProcessHandle.current().pid() + "-");
  }

  Path folder() {
    return folder;
  }

  @Override
  public void close() {
    delete(folder);
  }

  /** Left by a killed process. The day's grace spares one that is alive in another container. */
  private static boolean isAbandoned(Path cache) {
    String pid = cache.getFileName().toString().split("-", 2)[0];
    Instant changed = Instant.ofEpochMilli(cache.toFile().lastModified());
    return pid.matches("\\d{1,18}")
        && ProcessHandle.of(Long.parseLong(pid)).isEmpty()
        && changed.isBefore(Instant.now().minus(Duration.ofDays(1)));
  }

  private static void delete(Path cache) {
    try (Stream<Path> files = Files.walk(cache)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    } catch (IOException | UncheckedIOException e) {
      System.getLogger(BundleCache.class.getName()).log(Level.DEBUG, "cannot delete " + cache, e);
    }
  }
}
