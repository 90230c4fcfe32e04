package dev.sluice.protocol.iota;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.Optional;

/**
 * A packet that was read and verified.
 *
 * @param signer who signed it. A tagged packet has none, since nothing proves its sender.
 * @param conflict whether another valid message is at the same address
 */
public record Packet(
    Address address, Optional<Identifier> signer, Bytes open, Bytes masked, boolean conflict) {}
