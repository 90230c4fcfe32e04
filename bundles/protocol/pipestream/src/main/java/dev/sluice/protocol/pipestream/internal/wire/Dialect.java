package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;
import java.security.MessageDigest;

/**
 * How frames, headers and Merkle nodes are laid out, so that the rest of the bundle sees only
 * messages. Later drafts differ in more than this, so another layout alone would not speak them.
 */
public interface Dialect {
  /** The code with which programs of later drafts close on our CAPABILITIES. Draft 02 lacks it. */
  int LATER_DRAFTS_REFUSAL = 0x0D;

  String LATER_DRAFT = "the peer speaks PipeStream draft 03 or later, and Sluice speaks draft 02";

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
