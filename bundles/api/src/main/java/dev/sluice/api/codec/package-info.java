/** Serialization formats, apart from the protocols that use them. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.api.codec;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
