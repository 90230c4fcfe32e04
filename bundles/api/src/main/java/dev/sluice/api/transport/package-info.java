/** What the shapes of transport share. Each shape has a package of its own. */
@Export
@Version("1.0.0")
@NullMarked
package dev.sluice.api.transport;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
