/** {@code sluice channel}: IOTA Streams from the command line. */
@NullMarked
package dev.sluice.ops.channel.internal;

import org.jspecify.annotations.NullMarked;
