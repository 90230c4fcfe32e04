/**
 * IOTA Streams Channels for a plain {@code main}. Start at {@link dev.sluice.protocol.iota.Iota}.
 */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.protocol.iota;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
