/** Encrypted connections that carry many independent streams, as QUIC does. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.api.transport.multiplexed;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
