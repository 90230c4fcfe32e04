package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.message.BranchName;
import java.util.List;

/**
 * A Keyload and all below it, up to the next.
 *
 * @param root the Keyload's id, or the Announce's for what anyone can read
 * @param seq the Keyload's number
 */
record Branch(Bytes root, List<Identifier> recipients, BranchName name, long seq) {
  boolean isOpen() {
    return recipients.isEmpty();
  }
}
