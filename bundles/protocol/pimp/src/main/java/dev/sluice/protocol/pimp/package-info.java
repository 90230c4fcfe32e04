/** PIMP for a plain Java program: a buffer to serve, and a client that sends and consumes. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.protocol.pimp;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
