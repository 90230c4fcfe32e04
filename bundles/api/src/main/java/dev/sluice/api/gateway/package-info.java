/** The long-running gateway: what it is asked to run, and how that is going. */
@Export
@Version("1.2.0")
@NullMarked
package dev.sluice.api.gateway;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
