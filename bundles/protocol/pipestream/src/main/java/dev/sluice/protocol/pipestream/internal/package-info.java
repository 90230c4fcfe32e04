/** PipeStream, draft 02. */
@NullMarked
package dev.sluice.protocol.pipestream.internal;

import org.jspecify.annotations.NullMarked;
