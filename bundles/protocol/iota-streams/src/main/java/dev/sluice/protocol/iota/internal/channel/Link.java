package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;

/** What is kept of a verified message, so that others can join it. */
record Link(Bytes id, Bytes state, Identifier sender, Branch branch) {}
