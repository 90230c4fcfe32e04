/** The buffer: jobs in a store, and the HTTP requests that create, write, poll and cancel them. */
@NullMarked
package dev.sluice.protocol.pimp.internal.buffer;

import org.jspecify.annotations.NullMarked;
