/** Where streams come from and go to. */
@Export
@Version("1.3.0")
@NullMarked
package dev.sluice.api.endpoint;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
