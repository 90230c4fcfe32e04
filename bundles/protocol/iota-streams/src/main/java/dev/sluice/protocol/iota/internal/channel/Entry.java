package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.message.BranchName;
import java.util.Optional;

/**
 * A verified Keyload or packet.
 *
 * @param state its link state, which is secret and depends on all of its content
 * @param late whether its writer had been removed before
 */
public record Entry(
    Slot slot, Bytes state, BranchName branch, boolean late, Optional<Packet> packet) {}
