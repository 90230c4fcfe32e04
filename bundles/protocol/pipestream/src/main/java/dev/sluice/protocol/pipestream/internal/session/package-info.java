/**
 * The state of one connection. It knows the transport and time only as a {@code Link}, whose thread
 * owns all of it. Public methods may be called from any thread unless they say otherwise.
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.session;

import org.jspecify.annotations.NullMarked;
