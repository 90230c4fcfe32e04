package dev.sluice.protocol.iota;

import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * What the Author and a Subscriber both do. Calls block, are safe for any threads, and throw {@link
 * StreamException} if the transport fails or the channel does not allow them.
 */
@ProviderType
public interface Participant {
  /** The address that others need in order to join or read. */
  Address announcement();

  Branching branching();

  /** The own public key. */
  Identifier identifier();

  /** Holds a pre-shared key, for readers and Keyloads made from now on, and gives its id. */
  Identifier hold(Seed preSharedKey);

  /** Lets {@link #publish} mask data before the first Keyload, where anyone can unmask it. */
  void allowUnprotected();

  /**
   * From now on writes, reads and manages only this branch of a multi-branch channel. A branch has
   * Keyloads and members of its own. Without one, a user writes to {@code main} and reads them all.
   */
  void useBranch(String name);

  /**
   * Catches up, saves the state once, and sends packets in order. If sending fails, the next call
   * sends the same bytes again before its own.
   */
  List<Address> publish(List<Payloads> packets);

  default Address publish(Payloads packet) {
    return publish(List.of(packet)).get(0);
  }

  /** Reads from the Announce on, however often that was done before. */
  PacketReader read(Writers writers);

  default PacketReader read() {
    return read(Writers.MEMBERS);
  }

  /** Reads on from a {@link PacketReader#bookmark}. */
  PacketReader resume(Bytes bookmark, Writers writers);

  /**
   * Reads from a packet on, given its address or id, or all that an {@link Audit#head} does not
   * cover. Writers with chains of their own have no order, so a packet skips only its own writer's.
   */
  PacketReader readFrom(String start, Writers writers);

  /** Walks the whole channel. */
  Audit verify();

  /**
   * The same, and counts it as damage if an earlier head, made with the same keys, does not hold.
   */
  Audit verify(String head);
}
