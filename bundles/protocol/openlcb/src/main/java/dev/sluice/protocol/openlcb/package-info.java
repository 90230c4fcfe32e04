/** An OpenLCB (LCC) node with streams. Start at {@link dev.sluice.protocol.openlcb.LccNode}. */
@Export
@Version("1.2.0")
@NullMarked
package dev.sluice.protocol.openlcb;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
