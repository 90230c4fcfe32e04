/** Streams as entities and back, and the settings that both roles share. */
@NullMarked
package dev.sluice.protocol.pipestream.internal.transfer;

import org.jspecify.annotations.NullMarked;
