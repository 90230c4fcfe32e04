/** hyprstream for a plain program: start at {@link dev.sluice.protocol.hyprstream.Hyprstream}. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.protocol.hyprstream;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
