/** QUIC on Netty. */
@NullMarked
package dev.sluice.transport.quic.internal;

import org.jspecify.annotations.NullMarked;
