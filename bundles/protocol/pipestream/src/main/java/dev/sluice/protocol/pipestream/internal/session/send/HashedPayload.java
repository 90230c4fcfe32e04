package dev.sluice.protocol.pipestream.internal.session.send;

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
public record HashedPayload(
    List<ByteBuffer> buffers,
    long length,
    ByteBuffer checksum,
    EntityHeader.@Nullable ChunkInfo info,
    @Nullable String wholeChecksum) {

  /** Hashes the buffers on the calling thread. */
  public static HashedPayload of(List<ByteBuffer> buffers, MessageDigest sha256) {
    long length = 0;
    for (ByteBuffer buffer : buffers) {
      length += buffer.remaining();
      sha256.update(buffer.duplicate());
    }
    return new HashedPayload(buffers, length, ByteBuffer.wrap(sha256.digest()), null, null);
  }

  public HashedPayload asChunk(EntityHeader.ChunkInfo info, @Nullable String wholeChecksum) {
    return new HashedPayload(buffers, length, checksum, info, wholeChecksum);
  }
}
