package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Where a member's chain stood when a Keyload removed it. The Keyload lists this like the id of a
 * pre-shared key that nobody holds, so the Author signs it and other clients step over it.
 *
 * <pre>
 * "Slc1" | start of the member's key:8 | seq:4
 * </pre>
 */
public record Cutoff(Bytes member, long seq) {
  private static final Bytes MARK = Bytes.utf8("Slc1");

  public static Cutoff of(Identifier member, long seq) {
    return new Cutoff(member.bytes().slice(0, 8), seq);
  }

  static Optional<Cutoff> in(Identifier listed) {
    Bytes id = listed.bytes();
    return listed.isPreShared() && id.slice(0, 4).equals(MARK)
        ? Optional.of(new Cutoff(id.slice(4, 12), Integer.toUnsignedLong(id.asBuffer().getInt(12))))
        : Optional.empty();
  }

  /** Whether a message is the member's, and was written since. */
  public boolean precedes(Message message) {
    return message.seq() >= seq && message.sender().bytes().slice(0, 8).equals(member);
  }

  Identifier asRecipient() {
    Bytes number = Bytes.of(ByteBuffer.allocate(4).putInt(0, (int) seq));
    return new Identifier(Bytes.concat(MARK, member, number));
  }
}
