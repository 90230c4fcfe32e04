package dev.sluice.protocol.openlcb;

import java.io.IOException;
import java.nio.file.Path;
import org.osgi.annotation.versioning.ConsumerType;

/** A memory space that our node serves. The calls may block, and are made one at a time. */
@ConsumerType
public interface MemorySpace {
  /** The most bytes that a space, or a write to one, may hold. */
  int LIMIT = 16 << 20;

  /** A file, which each write replaces atomically. */
  static MemorySpace file(Path file) {
    return new FileSpace(file);
  }

  /** All the content, in an array that the caller may change. Its length is the space's size. */
  byte[] load() throws IOException;

  /** Replaces all the content. It is never given part of a stream that failed. */
  default void save(byte[] content) throws IOException {
    throw new IOException("the space is read-only");
  }

  /** Whether {@link #save} works. Must not block. */
  default boolean writable() {
    return false;
  }
}
