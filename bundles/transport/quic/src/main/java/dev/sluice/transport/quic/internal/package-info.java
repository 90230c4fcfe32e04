/** Links on Netty's channels. One event loop owns a socket, its links and their streams. */
@NullMarked
package dev.sluice.transport.quic.internal;

import org.jspecify.annotations.NullMarked;
