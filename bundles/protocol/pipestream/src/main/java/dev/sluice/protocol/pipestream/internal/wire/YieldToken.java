package dev.sluice.protocol.pipestream.internal.wire;

import dev.sluice.api.stream.ByteStreams;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The extension of YIELDED (6.6.2). To the draft the token is opaque. Ours is a version, the delay
 * in milliseconds, a nonce, and the checksum of the stopping point (9.7).
 */
public record YieldToken(int reason, Duration delay, ByteBuffer nonce, ByteBuffer stateChecksum) {
  public static final int NONCE_BYTES = 16;

  private static final int VERSION = 1;
  private static final int LENGTH = 1 + 4 + NONCE_BYTES + 32;

  /** Nothing if the token is somebody else's. */
  public static Optional<YieldToken> decode(@Nullable ByteBuffer extension) {
    if (extension == null || extension.remaining() != 4 + LENGTH) {
      return Optional.empty();
    }
    ByteBuffer bytes = extension.duplicate();
    int head = bytes.getInt();
    if ((head & 0xFF_FFFF) != LENGTH || bytes.get() != VERSION) {
      return Optional.empty();
    }
    Duration delay = Duration.ofMillis(Integer.toUnsignedLong(bytes.getInt()));
    return Optional.of(
        new YieldToken(head >>> 24, delay, ByteStreams.take(bytes, NONCE_BYTES), bytes.slice()));
  }

  public ByteBuffer encode() {
    return ByteBuffer.allocate(4 + LENGTH)
        .putInt(reason << 24 | LENGTH)
        .put((byte) VERSION)
        .putInt((int) Math.min(delay.toMillis(), Messages.MAX_UINT32))
        .put(nonce.duplicate())
        .put(stateChecksum.duplicate())
        .flip();
  }
}
