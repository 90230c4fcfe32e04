/** A job as the body of one long response: server-sent events, or its own bytes. No I/O. */
@NullMarked
package dev.sluice.protocol.pimp.internal.events;

import org.jspecify.annotations.NullMarked;
