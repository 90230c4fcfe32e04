/** What all plug-ins share: a name, typed options, the home and counters. */
@Export
@Version("1.3.0")
@NullMarked
package dev.sluice.api.plugin;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
