/** Protocol Buffers, for the PipeStream messages whose format a connection negotiates. */
@NullMarked
package dev.sluice.codec.protobuf.internal;

import org.jspecify.annotations.NullMarked;
