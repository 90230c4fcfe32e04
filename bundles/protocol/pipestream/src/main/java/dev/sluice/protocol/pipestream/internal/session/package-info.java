/**
 * The state of one connection. It knows the transport and time only as a {@code Link}, whose thread
 * owns all of it. Public methods of {@code Connection}, {@code ReceivedEntity} and {@code
 * SentEntity} may be called from any thread unless they say otherwise.
 *
 * <pre>
 * session   Connection       the link, the handshake, heartbeats, shutdown
 *           Session          gives each frame to the side that it concerns
 * receive   EntityReceiver   the peer's entities, scopes and checkpoints
 * send      EntitySender     this side's entities, scopes and checkpoints
 * shared    SessionContext   all that either side sees of the connection
 * </pre>
 *
 * <p>Imports go down this list, and {@code receive} and {@code send} do not know each other.
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.session;

import org.jspecify.annotations.NullMarked;
