/** Steps: what a route does to a stream between its source and its sink. */
@Export
@Version("1.2.0")
@NullMarked
package dev.sluice.api.step;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
