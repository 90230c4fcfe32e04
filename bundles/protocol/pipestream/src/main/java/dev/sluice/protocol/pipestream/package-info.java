/**
 * PipeStream for a plain Java program. In a framework, use the connector and the service instead.
 */
@Export
@Version("1.2.0")
@NullMarked
package dev.sluice.protocol.pipestream;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
