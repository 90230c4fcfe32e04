/** The listening side: routes, jobs, and the retries, pauses and claims of Layer 2. */
@NullMarked
package dev.sluice.protocol.pipestream.internal.server;

import org.jspecify.annotations.NullMarked;
