/** Spongos and DDML: describe a message once, then wrap it, unwrap it or ask for its size. */
@Export
@Version("1.0.0")
@NullMarked
package dev.sluice.protocol.iota.ddml;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
