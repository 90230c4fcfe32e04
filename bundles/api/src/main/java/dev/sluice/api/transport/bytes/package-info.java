/** Plain bytes in both directions, with no framing: sockets and serial ports. The calls block. */
@Export
@Version("1.0.0")
@NullMarked
package dev.sluice.api.transport.bytes;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
