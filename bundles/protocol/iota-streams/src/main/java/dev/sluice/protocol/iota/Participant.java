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
}
