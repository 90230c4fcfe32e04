package dev.sluice.protocol.openlcb;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** A file as a memory space. */
record FileSpace(Path file) implements MemorySpace {
  @Override
  public boolean writable() {
    return true;
  }

  @Override
  public byte[] load() throws IOException {
    if (Files.size(file) > LIMIT) {
      throw new IOException(file + " is larger than the 16 MiB that a space may hold");
    }
    return Files.readAllBytes(file);
  }

  @Override
  public void save(byte[] content) throws IOException {
    Path target = Files.exists(file) ? file.toRealPath() : file;
    Path draft = target.resolveSibling("." + target.getFileName() + "." + UUID.randomUUID());
    try {
      if (Files.exists(target)) {
        Files.copy(target, draft, StandardCopyOption.COPY_ATTRIBUTES);
      }
      Files.write(
          draft,
          content,
          StandardOpenOption.CREATE,
          StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.SYNC);
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
