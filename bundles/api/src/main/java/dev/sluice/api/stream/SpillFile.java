package dev.sluice.api.stream;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Blocks of a file without a name, which many spools share, so that they need few descriptors. It
 * is open while a block is in use. It is no channel, since one thread's interrupt would close that
 * for all.
 */
final class SpillFile {
  static final int BLOCK = 1 << 20;

  private final Path folder;
  private final BitSet used = new BitSet();
  private @Nullable RandomAccessFile file;
  private @Nullable Path undeleted;

  SpillFile(Path folder) {
    this.folder = folder;
  }

  /** The first free block, so that the file can shrink. */
  synchronized int take() throws IOException {
    if (file == null) {
      Path path = Files.createTempFile(Files.createDirectories(folder), "sluice-", ".spool");
      try {
        file = new RandomAccessFile(path.toFile(), "rw");
      } finally {
        // Windows keeps a file while it is open.
        undeleted = path.toFile().delete() ? null : path;
      }
    }
    int block = used.nextClearBit(0);
    used.set(block);
    return block;
  }

  synchronized void write(int block, int offset, ByteBuffer bytes) throws IOException {
    ByteBuffer plain = bytes.hasArray() ? bytes : ByteBuffer.wrap(ByteStreams.toArray(bytes));
    at(block, offset)
        .write(plain.array(), plain.arrayOffset() + plain.position(), plain.remaining());
  }

  synchronized void read(int block, int offset, byte[] into) throws IOException {
    at(block, offset).readFully(into);
  }

  synchronized void free(List<Integer> blocks) throws IOException {
    int before = used.length();
    blocks.forEach(used::clear);
    RandomAccessFile open = file;
    if (open != null && used.isEmpty()) {
      file = null;
      open.close();
      if (undeleted != null) {
        Files.deleteIfExists(undeleted);
      }
    } else if (open != null && used.length() < before) {
      open.setLength((long) used.length() * BLOCK);
    }
  }

  private RandomAccessFile at(int block, int offset) throws IOException {
    RandomAccessFile open = requireNonNull(file);
    open.seek((long) block * BLOCK + offset);
    return open;
  }
}
