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
 *
 * <p>Where the draft leaves a choice, it is made as follows.
 *
 * <ul>
 *   <li>The receiver owns an entity's state. The sender reports DEHYDRATING and REHYDRATING for its
 *       parents, and FAILED for what it gives up. The state table is checked for each reporter.
 *   <li>Odd scopes are the client's and even ones the server's. In scope 0 the client counts from 1
 *       and the server from 0x80000000. A caller opens a new connection before its half runs out,
 *       or when one slow entity has left half the id window stuck. A plain peer's ids may wrap, and
 *       its first cursor may set them anywhere.
 *   <li>A parent in another scope is named by {@code parent-scope-id} in the metadata. Without it,
 *       the one DEHYDRATING entity of that id is taken.
 *   <li>A plain peer's child, digest or barrier waits 5 s for what it refers to, and its empty
 *       entity waits 0.5 s for a sign that it is a parent. A parent with a payload must be marked
 *       DEHYDRATING before that payload ends.
 *   <li>A fault of one entity costs only that entity. A plain peer gets FAILED, and the code in a
 *       STOP_SENDING if its stream is still open after a second; the draft has no other place for
 *       it.
 *   <li>The state table has no move from PROCESSING to SKIPPED, so a skipped failure ends as
 *       ABANDONED. A deferred entity goes on from DEFERRED to SKIPPED at once, which frees its id
 *       while the claim lives on.
 *   <li>A plain peer has no frame to resume a yield with, so Sluice resumes by itself after the
 *       delay.
 *   <li>A yield's checksum travels in its token. DEFERRED has no room for one, so it is kept with
 *       the claim, and covers the job and the payload.
 *   <li>A URI names no scope, since scope ids mean something only inside one connection. A claim is
 *       all that outlives one, and its id names it.
 * </ul>
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.session;

import org.jspecify.annotations.NullMarked;
