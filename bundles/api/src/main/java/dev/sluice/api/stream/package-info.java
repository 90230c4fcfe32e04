/** The one stream model: metadata, ordered chunks pulled under byte credit, and one outcome. */
@Export
@Version("1.2.0")
@NullMarked
package dev.sluice.api.stream;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
