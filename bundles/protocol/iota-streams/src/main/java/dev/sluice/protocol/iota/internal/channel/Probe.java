package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;

/**
 * One address to look at: that of a sender's message with this link, at a position of a trail.
 *
 * @param sequence whether it is the Sequence that points at the message
 */
record Probe(Position at, Identifier sender, Bytes link, boolean sequence) {}
