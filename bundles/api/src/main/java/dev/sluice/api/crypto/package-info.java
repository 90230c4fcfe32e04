/** Cryptography, chosen for each algorithm by service ranking, and the keys of a node. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.api.crypto;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
