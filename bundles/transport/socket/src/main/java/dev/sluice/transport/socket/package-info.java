/** TCP on the JDK's socket channels. */
@Export
@Version("1.0.1")
@NullMarked
package dev.sluice.transport.socket;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
