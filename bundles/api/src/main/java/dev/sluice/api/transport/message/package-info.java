/** Messages of one or more frames, exchanged with each peer on its own. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.api.transport.message;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
