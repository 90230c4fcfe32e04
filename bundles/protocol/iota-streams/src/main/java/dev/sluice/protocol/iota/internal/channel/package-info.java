/** Sequencing: where the next message is, whether to believe it, and what to write. No I/O. */
@NullMarked
package dev.sluice.protocol.iota.internal.channel;

import org.jspecify.annotations.NullMarked;
