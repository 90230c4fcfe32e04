/** The seven messages of Channels, in the format of IOTA Streams 1.2.1. No I/O. */
@NullMarked
package dev.sluice.protocol.iota.internal.message;

import org.jspecify.annotations.NullMarked;
