/** The blocking driver that joins a channel's logic to a transport and to saved state. */
@NullMarked
package dev.sluice.protocol.iota.internal.session;

import org.jspecify.annotations.NullMarked;
