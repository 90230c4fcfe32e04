/** The HTTP transport. */
@Export
@Version("1.0.1")
@NullMarked
package dev.sluice.transport.http;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
