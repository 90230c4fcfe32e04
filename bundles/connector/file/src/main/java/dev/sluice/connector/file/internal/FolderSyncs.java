package dev.sluice.connector.file.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/** Makes renames durable. Those that wait for one folder at the same time share one sync. */
final class FolderSyncs {
  /** The system's words for a file system that does not sync folders. */
  private static final Pattern UNSUPPORTED =
      Pattern.compile(
          "(Invalid argument|not supported|not implemented|Inappropriate ioctl for device)( \\(.*\\))?$");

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
      try {
        force(folder);
        group.forEach(synced -> synced.complete(null));
      } catch (IOException | RuntimeException e) {
        StreamException failure = FileErrors.writing(folder.toString(), e);
        group.forEach(synced -> synced.completeExceptionally(failure));
      }
    }
  }

  private static void force(Path folder) throws IOException {
    try (var entries = FileChannel.open(folder)) {
      entries.force(true);
    } catch (AccessDeniedException cannotBeOpened) {
      // No folder can on Windows, and nowhere can one that may be written but not read.
    } catch (IOException e) {
      if (!UNSUPPORTED.matcher(String.valueOf(e.getMessage())).find()) {
        throw e;
      }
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
