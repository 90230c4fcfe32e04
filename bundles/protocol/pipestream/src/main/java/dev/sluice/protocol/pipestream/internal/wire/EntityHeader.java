package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What precedes a payload (6.8.2.1).
 *
 * @param parentId 0 for none
 * @param payloadLength {@link #UNKNOWN_LENGTH} if the peer left it out
 */
public record EntityHeader(
    EntityKey key,
    long parentId,
    Envelope envelope,
    long payloadLength,
    @Nullable ByteBuffer checksum,
    @Nullable ChunkInfo chunk) {

  public static final long UNKNOWN_LENGTH = -1;

  /** 6.8.2.2. */
  public record ChunkInfo(long total, long index, long offset) {}
}
