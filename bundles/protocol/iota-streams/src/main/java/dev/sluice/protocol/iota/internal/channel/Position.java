package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.ddml.Bytes;

/**
 * A place where a message may turn up.
 *
 * @param id what it will be linked to, which in a multi-branch channel is the Sequence before
 * @param seq the number that it will have
 * @param state the link state of that Sequence if it is the user's own, or else empty
 */
record Position(Bytes id, long seq, Bytes state) {}
