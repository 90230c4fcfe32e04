package dev.sluice.api.codec;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Compresses a whole block at once, which a library may do faster than zlib compresses a stream.
 * Register it as a service; the highest ranking wins.
 */
@ConsumerType
@FunctionalInterface
public interface Deflate {
  /** The most bytes in a block. Longer streams go through the JDK's zlib, in flat memory. */
  int MAX_BLOCK = 4 << 20;

  /**
   * Makes one gzip member with no name or time. Any number of threads may call it.
   *
   * @param block the bytes, in pieces whose positions stay as they are
   * @param level from 0, which only stores, to 9
   * @return nothing if this provider cannot work on this machine
   */
  Optional<ByteBuffer> gzip(List<ByteBuffer> block, int level);
}
