/**
 * The state machines of a node and of a bridge. They do no I/O, and all of a node's state belongs
 * to the one thread of its {@link dev.sluice.protocol.openlcb.internal.node.Scheduler}.
 */
@NullMarked
package dev.sluice.protocol.openlcb.internal.node;

import org.jspecify.annotations.NullMarked;
