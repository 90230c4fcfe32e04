/** Algorithms that the JDK lacks, and a private certificate authority, on Bouncy Castle. */
@Export
@Version("1.0.1")
@NullMarked
package dev.sluice.crypto.bouncycastle;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
