package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Makes renames durable. Those that wait for one folder at the same time share one sync. */
final class FolderSyncs {
  /** A folder is a key while it is being synced, and maps to those who came too late for that. */
  private final Map<Path, List<CompletableFuture<Void>>> waiting = new HashMap<>();

  /** Completes after a sync of the folder that began after this call. */
  CompletableFuture<Void> sync(Path folder) {
    var synced = new CompletableFuture<Void>();
    boolean idle;
    synchronized (waiting) {
      idle = !waiting.containsKey(folder);
      waiting.computeIfAbsent(folder, unused -> new ArrayList<>()).add(synced);
    }
    if (idle) {
      Async.run(() -> serve(folder));
    }
    return synced;
  }

  private void serve(Path folder) {
    for (var group = nextGroup(folder); !group.isEmpty(); group = nextGroup(folder)) {
      try (var entries = FileChannel.open(folder)) {
        entries.force(true);
      } catch (IOException notOnThisPlatform) {
        // Windows cannot sync a folder. The files are whole either way.
      }
      group.forEach(synced -> synced.complete(null));
    }
  }

  private List<CompletableFuture<Void>> nextGroup(Path folder) {
    synchronized (waiting) {
      List<CompletableFuture<Void>> group = requireNonNull(waiting.remove(folder));
      if (!group.isEmpty()) {
        waiting.put(folder, new ArrayList<>());
      }
      return group;
    }
  }
}
