/**
 * The state machines of a node and of a bridge. They do no I/O, and all of a node's state belongs
 * to the one thread of its {@link dev.sluice.protocol.openlcb.internal.node.Scheduler}.
 *
 * <p>Existing nodes disagree on the draft of Stream Transport. This one does as follows.
 *
 * <ul>
 *   <li>Complete: it sends SID, DID and a count of 4 bytes, as OpenMRN does, and reads 2, 4, 6, 7,
 *       8 and 10 bytes.
 *   <li>The accept code: it sends 8000, and also takes 0000.
 *   <li>Proceed: it sends 4 bytes, once for each full window and not in advance, and takes any
 *       number in advance.
 *   <li>The window: it grants a multiple of 256, or at most 127, since OpenMRN overruns others.
 *   <li>Read Stream: it takes Initiate, data and reply in any order, and serves the counts 0 and
 *       FFFFFFFF as "to the end".
 *   <li>Write Stream: it replies after Complete, or after 500 ms without an Initiate, and takes the
 *       reply at any time.
 *   <li>Liveness: it sends Verify to the silent peer of an unannounced stream, and a Protocol
 *       Support Inquiry after its Complete, which it repeats while the answer is the temporary
 *       error 2020.
 * </ul>
 *
 * <p>Memory is written by stream if the node allows it, and by datagrams otherwise or if the stream
 * breaks. A datagram without an answer is sent three times. Update Complete follows a write.
 */
@NullMarked
package dev.sluice.protocol.openlcb.internal.node;

import org.jspecify.annotations.NullMarked;
