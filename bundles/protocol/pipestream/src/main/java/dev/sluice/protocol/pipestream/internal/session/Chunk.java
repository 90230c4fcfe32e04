package dev.sluice.protocol.pipestream.internal.session;

import dev.sluice.protocol.pipestream.internal.wire.EntityHeader;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The payload of one entity stream, hashed and ready to send.
 *
 * @param info absent if this is the whole entity
 * @param wholeChecksum in hex, on the last chunk of several
 */
public record Chunk(
    List<ByteBuffer> buffers,
    long length,
    ByteBuffer checksum,
    EntityHeader.@Nullable ChunkInfo info,
    @Nullable String wholeChecksum) {

  /** Up to here, hashing costs less than handing the bytes to another thread. */
  public static final long SMALL_BYTES = 64 * 1024;

  /** Hashes the buffers on the calling thread. */
  public static Chunk of(List<ByteBuffer> buffers, MessageDigest sha256) {
    long length = 0;
    for (ByteBuffer buffer : buffers) {
      length += buffer.remaining();
      sha256.update(buffer.duplicate());
    }
    return new Chunk(buffers, length, ByteBuffer.wrap(sha256.digest()), null, null);
  }

  public Chunk asPartOfMore(EntityHeader.ChunkInfo info, @Nullable String wholeChecksum) {
    return new Chunk(buffers, length, checksum, info, wholeChecksum);
  }
}
