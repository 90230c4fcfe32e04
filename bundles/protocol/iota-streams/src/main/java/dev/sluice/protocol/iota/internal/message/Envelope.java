package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.ddml.Bytes;

/** A wrapped message and where it goes. */
public record Envelope(Address address, Bytes bytes) {}
