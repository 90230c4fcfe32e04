/** The calling side: connections that come back, results, and pools of workers. */
@NullMarked
package dev.sluice.protocol.pipestream.internal.client;

import org.jspecify.annotations.NullMarked;
