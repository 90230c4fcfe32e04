package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The extension of DEFERRED (6.6.3). */
public record ClaimCheck(long id, Instant expires) {

  /** The session id under which a node's claims have their URIs. */
  public static final String SESSION = "claims";

  public static ClaimCheck decode(@Nullable ByteBuffer extension) {
    if (extension == null || extension.remaining() < 16) {
      throw ErrorCode.ENTITY_INVALID.because("DEFERRED lacks its claim check");
    }
    ByteBuffer bytes = extension.duplicate();
    return new ClaimCheck(
        bytes.getLong(), Instant.EPOCH.plus(bytes.getLong(), java.time.temporal.ChronoUnit.MICROS));
  }

  public ByteBuffer encode() {
    return ByteBuffer.allocate(16).putLong(id).putLong(expires.toEpochMilli() * 1000).flip();
  }

  /** The id as an {@code entity-ref}. The letter keeps it from reading as a scope path. */
  public static String reference(long id) {
    return "c" + HexFormat.of().toHexDigits(id);
  }
}
