/** The engine, as commands and protocols use it, and the seam through which it reaches workers. */
@Export
@Version("1.2.0")
@NullMarked
package dev.sluice.api.route;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
