/** What the sending and the receiving side of a connection both use. */
@NullMarked
package dev.sluice.protocol.pipestream.internal.session.shared;

import org.jspecify.annotations.NullMarked;
