/** The draft's messages and their bytes. Section numbers are those of draft 02. */
@NullMarked
package dev.sluice.protocol.pipestream.internal.wire;

import org.jspecify.annotations.NullMarked;
