/** What lies inside a payload (section 7): PipeDocs, storage references, and their keys. */
@NullMarked
package dev.sluice.protocol.pipestream.internal.document;

import org.jspecify.annotations.NullMarked;
