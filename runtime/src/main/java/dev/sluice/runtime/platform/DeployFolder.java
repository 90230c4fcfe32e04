package dev.sluice.runtime.platform;

import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Follows the jars in {@code deploy/}, and tells a {@link Deployer} what came, changed and went.
 */
final class DeployFolder implements AutoCloseable {
  private static final Logger LOG = System.getLogger(DeployFolder.class.getName());
  private static final Duration POLL = Duration.ofMillis(250);

  private final Path folder;
  private final Deployer deployer;
  private final Map<Path, String> handled = new HashMap<>();
  private Map<Path, String> seen = Map.of();
  private boolean closed;

  DeployFolder(Path folder, Deployer deployer) {
    this.folder = folder;
    this.deployer = deployer;
  }

  /** Deploys what is there now, and returns once what it replaces has stopped. */
  synchronized void load() {
    seen = list();
    poll();
    deployer.settled().join();
  }

  void watch() {
    Async.repeat(() -> Async.after(POLL).thenCompose(unused -> Async.blocking(this::poll)));
  }

  @Override
  public synchronized void close() {
    closed = true;
  }

  /** Acts only on a folder that has looked the same twice, since a jar may be copied in pieces. */
  private synchronized boolean poll() {
    Map<Path, String> now = list();
    if (!closed && now.equals(seen) && !now.equals(handled)) {
      List<Path> changed =
          now.keySet().stream()
              .filter(jar -> !Objects.equals(now.get(jar), handled.get(jar)))
              .toList();
      List<Path> removed = handled.keySet().stream().filter(jar -> !now.containsKey(jar)).toList();
      handled.clear();
      handled.putAll(now);
      try {
        deployer.update(changed, removed);
      } catch (RuntimeException e) {
        LOG.log(Level.WARNING, "cannot deploy from " + folder, e);
      }
    }
    seen = now;
    return !closed;
  }

  /** Each jar, oldest first, with a text that differs after each change. */
  private Map<Path, String> list() {
    var jars = new LinkedHashMap<Path, String>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path jar :
          files.sorted(Comparator.comparingLong(f -> f.toFile().lastModified())).toList()) {
        if (String.valueOf(jar.getFileName()).matches("(?i)[^.].*\\.jar")
            && Files.isRegularFile(jar)) {
          var file = Files.readAttributes(jar, BasicFileAttributes.class);
          jars.put(jar, file.size() + " " + file.lastModifiedTime() + " " + file.fileKey());
        }
      }
      return jars;
    } catch (IOException | RuntimeException e) {
      LOG.log(Level.DEBUG, "cannot list " + folder, e);
      return Files.notExists(folder) ? Map.of() : seen;
    }
  }
}
