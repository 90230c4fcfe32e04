/** PIMP's messages, and the way between a stream's bytes and chunk values. No I/O. */
@NullMarked
package dev.sluice.protocol.pimp.internal.wire;

import org.jspecify.annotations.NullMarked;
