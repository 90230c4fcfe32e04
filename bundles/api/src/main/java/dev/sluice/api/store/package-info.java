/** State that outlives a process, and that several gateways may share. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.api.store;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
