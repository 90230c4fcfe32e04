package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;

/**
 * A numbered place for one message.
 *
 * @param chain the writer in a multi-branch channel, and otherwise the Author
 */
public record Slot(Identifier chain, long seq) {}
