/** The algorithms that the JDK brings, which use the processor's own instructions. */
@Export
@Version("1.0.1")
@NullMarked
package dev.sluice.crypto.jdk;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
