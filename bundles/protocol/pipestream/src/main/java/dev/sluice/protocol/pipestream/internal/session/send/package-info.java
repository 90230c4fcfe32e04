/**
 * This side's entities. {@code EntitySender} gives each an id and a stream, and {@code
 * ReceiverReports} follows it to its last status.
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.session.send;

import org.jspecify.annotations.NullMarked;
