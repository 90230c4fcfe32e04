package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HexFormat;

/**
 * What ties the chunks of one entity together: the SHA-256 of their bytes or, from version 2 of our
 * extensions, of their checksums in order, which spares both sides a second pass.
 */
public record WholeChecksum(MessageDigest sha256, boolean overChecksums) {

  public void addBytes(ByteBuffer bytes) {
    if (!overChecksums) {
      sha256.update(bytes.duplicate());
    }
  }

  public void endChunk(ByteBuffer checksum) {
    if (overChecksums) {
      sha256.update(checksum.duplicate());
    }
  }

  /** Called once, after the last chunk. */
  public String hex() {
    return HexFormat.of().formatHex(sha256.digest());
  }
}
