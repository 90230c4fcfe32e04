/** The Cap'n Proto codec, for a program that has no framework to supply it. */
@Export
@Version("1.0.1")
@NullMarked
package dev.sluice.codec.capnp;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
