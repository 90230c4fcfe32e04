package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;
import java.security.MessageDigest;

/**
 * All that later drafts change under the same ALPN identifier: how control frames are laid out and
 * how Merkle nodes are hashed. The rest of the bundle sees only messages.
 */
public interface Dialect {

  /**
   * The size of the frame that starts at the buffer's position, or 0 if too little is there to
   * tell. A frame that is only to be skipped has a negative size.
   */
  long size(ByteBuffer start);

  /** Reads exactly one frame, and keeps no hold on the bytes. */
  Frame decode(ByteBuffer frame);

  ByteBuffer encode(Frame frame);

  /** The header of an entity stream, with its length before it. */
  ByteBuffer encode(EntityHeader header);

  /** Reads a header without its length. */
  EntityHeader decodeHeader(ByteBuffer header);

  ByteBuffer encodeOutcome(Outcome outcome);

  Outcome decodeOutcome(ByteBuffer extension);

  byte[] hashLeaf(MessageDigest sha256, long id, Status status);

  byte[] hashPair(MessageDigest sha256, byte[] left, byte[] right);
}
