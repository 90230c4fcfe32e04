package dev.sluice.protocol.openlcb.internal;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.node.Client;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Keeps what a write to one space is about to replace, as {@code NODE-SPACE-TIME-atADDRESS.bin}.
 */
record OldContent(Path folder, NodeId node, int space) implements Client.Keeper {
  private static final int MOST = 100;
  private static final Logger LOG = System.getLogger(OldContent.class.getName());

  @Override
  public CompletableFuture<Path> keep(long address, byte[] content) {
    return Async.blocking(
        () -> {
          String stem = Versions.stem(node, space);
          Path file = folder.resolve("%s-%s-at%d.bin".formatted(stem, Versions.now(), address));
          try {
            Files.createDirectories(folder);
            MemorySpace.file(file).save(content);
            prune(stem);
          } catch (IOException e) {
            throw StreamException.in(
                "nothing was written, since the old content cannot be saved", e);
          }
          // Commands show nothing below a warning, and this is the way back.
          LOG.log(Level.WARNING, "saved the old content as {0}", file);
          return file;
        });
  }

  private void prune(String stem) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path old :
          files
              .filter(file -> String.valueOf(file.getFileName()).startsWith(stem + "-"))
              .sorted(Comparator.reverseOrder())
              .skip(MOST)
              .toList()) {
        Files.deleteIfExists(old);
      }
    }
  }
}
