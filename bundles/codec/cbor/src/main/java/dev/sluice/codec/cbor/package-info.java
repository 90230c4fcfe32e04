/** CBOR (RFC 8949) on Jackson's streaming API. */
@Export
@Version("1.0.1")
@NullMarked
package dev.sluice.codec.cbor;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
